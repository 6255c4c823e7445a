using System.CommandLine;
using HepBGpu.Analysis.Summaries;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Reports;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Results;
using HepBGpu.Results.Files;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Cli.Commands;

internal static class PlotCommand
{
    private const int MostPanels = 48;

    public static Command Create(Session session)
    {
        var command = new Command(
            "plot",
            "Draw series over time, age profiles, or outcomes against parameters, as PNG or SVG."
        );
        var input = new ResultArguments(
            command,
            "Draw a profile, or the spread of a series over members, in this year."
        );
        Option<string> output = command.With(
            new Option<string>("--output", "-o")
            {
                Description = "The figure to write; its extension chooses the format.",
                HelpName = "FIGURE.png|svg",
                Required = true,
            }
        );
        Option<string[]> against = command.With(
            new Option<string[]>("--against")
            {
                Description = "Draw outcomes against these swept parameters.",
                HelpName = "NAME",
            }
        );
        Option<bool> log = command.With(new Option<bool>("--log") { Description = "Show outcomes on a log scale." });
        Option<bool> force = command.WithForce();
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(output);
            using ResultFile file = input.Open(parsed);
            using PendingFile figure = Figure.Claim(path, parsed.GetValue(force), [file.Path]);
            ResultSet results = input.Choose(parsed, file, session);
            Contents contents = results.Contents;
            ResultArray[] arrays = input.Arrays(parsed, contents) is { Length: > 0 } named ? named : contents.Outcomes;
            ResultArray[] parameters =
            [
                .. ResultArguments
                    .Split(parsed.GetValue(against))
                    .Select(name => contents.Named(name, contents.Parameters, "swept parameter")),
            ];
            RefuseUnplottable(results, arrays, parameters);

            var charts = new ResultCharts(results, parsed.GetValue(log));
            double? year = input.Year(parsed);
            new Figure([
                .. arrays.SelectMany(array =>
                    parameters.Length == 0
                        ? [Alone(array)]
                        : parameters.Select(parameter =>
                            charts.Against(array, contents.IndexAt(array, year), parameter)
                        )
                ),
            ]).Save(figure, path);
            WarnOfMissingMembers(
                session,
                results,
                arrays.Max(array =>
                    array.Dimensions.Length == 3
                        ? Math.Min(array.RowLength, array.Shape[2] * ResultCharts.MostSlices)
                        : array.RowLength
                )
            );
            session.Output.WriteLine(
                $"{path}: {string.Join(", ", arrays.Select(array => array.Name))} of {Numbers.Members(results.Solved)}"
            );

            Chart Alone(ResultArray array) =>
                array.Dimensions switch
                {
                    [_, DatasetNames.ProfileTime, _] when year is null && array.Shape[1] > 1 => charts.HeatMap(array),
                    [_, _, _] => charts.Slices(array, year is null ? null : [contents.IndexAt(array, year)]),
                    [_, DatasetNames.Time] when year is null => charts.OverTime(array),
                    [_, Contents.State] when contents.Parameters is [ResultArray first, ..] => charts.Against(
                        array,
                        contents.IndexAt(array, year),
                        first
                    ),
                    _ => charts.Distribution(array, contents.IndexAt(array, year)),
                };
        });
        return command;
    }

    private static void RefuseUnplottable(ResultSet results, ResultArray[] arrays, ResultArray[] parameters)
    {
        int panels = arrays.Length * Math.Max(1, parameters.Length);
        InputException Refusal(string problem) => new($"{results.File.Path}: {problem}");
        if (results.Solved == 0)
        {
            throw Refusal("no member was solved, so there is nothing to draw. `hepb report` lists the causes.");
        }
        if (panels is 0 or > MostPanels)
        {
            throw Refusal(
                $"that would be {panels} panels, and a figure holds from 1 to {MostPanels}. Choose with --series."
            );
        }
        if (parameters.Length > 0 && arrays.FirstOrDefault(array => array.Dimensions.Length > 2) is ResultArray profile)
        {
            throw Refusal($"'{profile.Name}' is a profile, and --against needs one number a member. Name a series.");
        }
    }

    private static void WarnOfMissingMembers(Session session, ResultSet results, long columns)
    {
        if (results.Solved < results.Members)
        {
            session.Error.WriteLine(
                $"warning: {results.Members - results.Solved} of {results.Members} members failed, "
                    + "and are left out. `hepb report` lists the causes."
            );
        }
        if (
            Math.Min(Quantiles.SampleSize(results, (int)columns), ResultCharts.MostForTrends) is long sample
            && sample < results.Solved
        )
        {
            session.Error.WriteLine(
                $"note: medians and bands come from a random sample of at least {sample} of the "
                    + $"{results.Solved} solved members."
            );
        }
    }
}
