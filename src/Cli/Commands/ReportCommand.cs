using System.CommandLine;
using System.Text;
using HepBGpu.Analysis.Summaries;
using HepBGpu.Cli.Reports;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Results.Files;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "report",
            "Write one self-contained page on a results file: bands over time, age profiles, "
                + "outcomes by parameter, failures, errors and provenance."
        );
        var input = new ResultArguments(command, "Take outcomes in this year; by default the last.");
        Option<string> output = command.With(
            new Option<string>("--output", "-o")
            {
                Description = "The page to write.",
                HelpName = "PAGE.html",
                Required = true,
            }
        );
        Option<bool> log = command.With(new Option<bool>("--log") { Description = "Show outcomes on a log scale." });
        Option<bool> force = command.WithForce();
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(output);
            using ResultFile file = input.Open(parsed);
            using var page = new PendingFile(path, parsed.GetValue(force), [file.Path]);
            ResultSet results = input.Choose(parsed, file, session);
            page.Stream.Write(
                Encoding.UTF8.GetBytes(
                    new Report(
                        results,
                        input.Arrays(parsed, results.Contents),
                        input.Year(parsed),
                        parsed.GetValue(log)
                    ).Write()
                )
            );
            page.Publish();
            string failed =
                results.Solved < results.Members ? $", of which {results.Members - results.Solved} failed" : "";
            session.Output.WriteLine($"{path}: " + $"{Numbers.Members(results.Members)}{failed}");
        });
        return command;
    }
}
