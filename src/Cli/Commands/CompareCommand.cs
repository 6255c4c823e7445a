using System.CommandLine;
using HepBGpu.Analysis;
using HepBGpu.Analysis.Impact;
using HepBGpu.Cli.Calibration;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

internal static class CompareCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "compare",
            "Set policies against a baseline on the same draws: what each averts, at what cost, and which is best."
        );
        var first = new Argument<string>("BASELINE") { Description = "The scenario to compare with." };
        var others = new Argument<string[]>("POLICY")
        {
            Description = "One or more scenarios with the same sweep and times.",
            Arity = ArgumentArity.OneOrMore,
        };
        command.Add(first);
        command.Add(others);
        Option<string?> draws = Text(
            command,
            "--draws",
            "FILE",
            "A table of members, such as a posterior, in place of every scenario's [sweep]."
        );
        Option<string[]> settings = command.With(
            new Option<string[]>("--set")
            {
                Description = "Override a parameter or a key in every scenario. May be repeated.",
                HelpName = "NAME=VALUE",
            }
        );
        Option<string?> data = Text(command, "--data", "DIR", "Look for the scenarios' data files here first.");
        Option<double?> Number(string name, string value, string description) =>
            command.With(new Option<double?>(name) { Description = description, HelpName = value });
        Option<double?> from = Number("--from", "YEAR", "Count from this time; by default the start.");
        Option<double?> to = Number("--to", "YEAR", "Count up to this time; by default the end.");
        Option<double?> discount = Number(
            "--discount",
            "RATE",
            "Discount costs and DALYs by this share a year, such as 0.03, back to --from. "
                + "It also sets a model's parameter 'discount'."
        );
        Option<double?> willingness = Number(
            "--willingness",
            "USD",
            "Name the best policy if a DALY is worth this much."
        );
        Option<double?> target = Number("--target", "SHARE", "The prevalence to get below; by default 0.001.");
        Option<string?> Rate(Measure measure) =>
            Text(
                command,
                $"--{CompareOptions.Word(measure)}",
                "SERIES",
                $"A rate per year; by default {CompareOptions.UsualName(measure)}."
            );
        Option<string?> infections = Rate(Measure.Infections);
        Option<string?> deaths = Rate(Measure.Deaths);
        Option<string?> dalys = Rate(Measure.Dalys);
        Option<string?> cost = Rate(Measure.Cost);
        Option<string?> doses = Rate(Measure.Doses);
        Option<string?> prevalence = Text(
            command,
            "--prevalence",
            "SERIES",
            $"A proportion; by default {CompareOptions.UsualPrevalence}."
        );
        Option<string?> plot = Text(command, "--plot", "FILE", "Draw the comparison, as .svg or .png.");
        var devices = new DeviceArguments(command);
        (Option<bool> force, Option<bool> json) = (command.WithForce(), command.WithJson());
        command.SetAction(parsed =>
        {
            var reading = new ScenarioOptions
            {
                Settings = parsed.GetValue(settings) ?? [],
                DataDirectory = parsed.GetValue(data),
                Texts = session.Scenarios,
                Log = Logs.Once(session.Error.WriteLine),
            };
            Scenario Load(string path) => Scenario.LoadForAnalysis(path, reading);
            using var watcher = new AnalysisWatcher(session, parsed.GetValue(plot), parsed.GetValue(force));
            RunOptions where = devices.Read(parsed, session);
            ComparisonResult result = Hepb.Compare(
                Load(parsed.GetRequiredValue(first)),
                Wildcards.Expand(parsed.GetRequiredValue(others)).Select(Load),
                new ComparisonOptions
                {
                    Draws = parsed.GetValue(draws),
                    From = parsed.GetValue(from),
                    To = parsed.GetValue(to),
                    Discount = parsed.GetValue(discount),
                    Willingness = parsed.GetValue(willingness),
                    Target = parsed.GetValue(target) ?? CompareOptions.UsualTarget,
                    Infections = parsed.GetValue(infections),
                    Deaths = parsed.GetValue(deaths),
                    Dalys = parsed.GetValue(dalys),
                    Cost = parsed.GetValue(cost),
                    Doses = parsed.GetValue(doses),
                    Prevalence = parsed.GetValue(prevalence),
                    Device = where.Device,
                    Precision = where.Precision,
                    Threads = where.Threads,
                    Progress = watcher,
                    Log = watcher.Log,
                    Watcher = watcher,
                },
                session.Cancellation
            );
            watcher.Show(() => new CompareReport(result).Write(session, parsed.GetValue(json)));
            watcher.Plot(() => CompareFigure.Draw(result.Measures, result.Baseline, result.Impacts, result.Decision));
            return result.Failed > 0 ? ExitStatus.FailedMembers : ExitStatus.Done;
        });
        return command;
    }

    private static Option<string?> Text(Command command, string name, string value, string description) =>
        command.With(new Option<string?>(name) { Description = description, HelpName = value });
}
