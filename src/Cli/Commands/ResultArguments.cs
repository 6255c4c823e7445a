using System.CommandLine;
using HepBGpu.Analysis.Summaries;
using HepBGpu.Cli.Terminal;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Cli.Commands;

/// <summary>The argument and options of every command that reads a results file.</summary>
internal sealed class ResultArguments
{
    private readonly Argument<string> path = new("RESULTS")
    {
        Description = "An HDF5 file from `hepb run`, `merge` or `analyze`.",
    };
    private readonly Option<string[]> names = new("--series")
    {
        Description = "Only these arrays, as in C,force or C_by_age. May be repeated.",
        HelpName = "NAME",
    };
    private readonly Option<string?> members = new("--members")
    {
        Description = "Only these members, as in 3,10-19.",
        HelpName = "LIST",
    };
    private readonly Option<double?> year;

    public ResultArguments(Command command, string yearMeaning)
    {
        year = new Option<double?>("--at") { Description = yearMeaning, HelpName = "YEAR" };
        command.Add(path);
        command.Add(names);
        command.Add(members);
        command.Add(year);
    }

    public static string[] Split(string[]? lists) =>
        [
            .. (lists ?? [])
                .SelectMany(list =>
                    list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                )
                .Distinct(),
        ];

    public ResultFile Open(ParseResult parsed) => ResultFile.Open(parsed.GetRequiredValue(path));

    public ResultSet Choose(ParseResult parsed, ResultFile file, Session session) =>
        new(file, parsed.GetValue(members) is string list ? new MemberFilter(list) : null, session.Cancellation);

    public string[] Names(ParseResult parsed) => Split(parsed.GetValue(names));

    /// <summary>The named outcomes and profiles.</summary>
    public ResultArray[] Arrays(ParseResult parsed, Contents contents) =>
        Array.ConvertAll(Names(parsed), name =>
            contents.Named(name, [.. contents.Outcomes, .. contents.Profiles], "series")
        );

    public double? Year(ParseResult parsed) => parsed.GetValue(year);
}
