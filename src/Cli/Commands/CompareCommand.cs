using System.CommandLine;
using HepBGpu.Analysis.Impact;
using HepBGpu.Cli.Calibration;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Results.Files;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Reading;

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
        var discount = new Option<double?>("--discount")
        {
            Description =
                "Discount costs and DALYs by this share a year, such as 0.03, back to --from. "
                + "It also sets a model's parameter 'discount'.",
            HelpName = "RATE",
        };
        Func<ParseResult, CompareOptions> choices = WithChoices(command, discount);
        Option<string?> plot = Text(command, "--plot", "FILE", "Draw the comparison, as .svg or .png.");
        var devices = new DeviceArguments(command);
        (Option<bool> force, Option<bool> json) = (command.WithForce(), command.WithJson());
        command.SetAction(parsed =>
        {
            // The scenarios usually share their tables.
            HashSet<string> said = [];
            var reading = new ScenarioOptions
            {
                Settings = parsed.GetValue(settings) ?? [],
                DataDirectory = parsed.GetValue(data),
                Texts = session.Scenarios,
                Log = warning =>
                {
                    if (said.Add(warning))
                    {
                        session.Error.WriteLine(warning);
                    }
                },
            };
            Study[] studies =
            [
                .. parsed
                    .GetRequiredValue(others)
                    .Prepend(parsed.GetRequiredValue(first))
                    .Select(path => Scenario.LoadStudy(path, reading))
                    .Select(study =>
                        parsed.GetValue(draws) is string table
                            ? ExternalDraws.FromTable(study, draws.Name, table)
                            : study
                    ),
            ];
            foreach (Study policy in studies[1..])
            {
                Comparability.RefuseUnlike(studies[0], policy);
                foreach (string name in Comparability.Overridden(studies[0], policy))
                {
                    session.Error.WriteLine(
                        $"warning: {policy.Source.Name} gives '{name}' a value of its own, which the draws replace."
                    );
                }
            }
            var measures = new ImpactMeasures(studies, choices(parsed));
            ModelDiscount discounted = ModelDiscount.Apply(studies, parsed.GetValue(discount));
            if (discounted.Warning is string doubt)
            {
                session.Error.WriteLine(Location.Printable($"warning: {doubt}"));
            }
            Scenario[] scenarios = Array.ConvertAll(discounted.Studies, study =>
                Comparability.Prepare(study, measures)
            );
            string? plotPath = parsed.GetValue(plot);
            using PendingFile? picture = plotPath is null
                ? null
                : Figure.Claim(plotPath, parsed.GetValue(force), studies.SelectMany(study => study.InputPaths));

            ScenarioTotals[] runs = Solve(session, scenarios, measures, devices.Read(parsed, session));
            PolicyImpact[] impacts = [.. runs[1..].Select(policy => new PolicyImpact(measures, runs[0], policy))];
            var decision = new Decision(measures, runs);
            new CompareReport(measures, runs[0], impacts, decision, discounted).Write(session, parsed.GetValue(json));
            if (picture is not null)
            {
                CompareFigure.Draw(measures, runs[0], impacts, decision).Save(picture, plotPath!);
            }
            return Array.Exists(runs, run => run.Failures.Count > 0) ? ExitStatus.FailedMembers : ExitStatus.Done;
        });
        return command;
    }

    private static ScenarioTotals[] Solve(
        Session session,
        Scenario[] scenarios,
        ImpactMeasures measures,
        RunOptions options
    )
    {
        long done = 0;
        ScenarioTotals[] runs;
        using (var meter = new ProgressMeter(session, scenarios.Sum(scenario => scenario.Members)))
        {
            var logged = new RunOptions
            {
                Device = options.Device,
                Precision = options.Precision,
                Threads = options.Threads,
                Log = meter.Log,
            };
            runs = Array.ConvertAll(scenarios, scenario =>
                ScenarioTotals.Solve(scenario, measures, logged, () => meter.Report(++done), session.Cancellation)
            );
        }
        foreach (ScenarioTotals run in runs.Where(run => run.Failures.Count > 0))
        {
            session.Error.WriteLine(
                $"warning: {Amounts.Members(run.Members.Count(member => member is null))} of {run.Name} "
                    + $"failed: {string.Join(" Or ", run.Failures.Values)}"
            );
        }
        return runs;
    }

    private static Func<ParseResult, CompareOptions> WithChoices(Command command, Option<double?> discount)
    {
        Option<double?> Number(string name, string value, string description) =>
            command.With(new Option<double?>(name) { Description = description, HelpName = value });
        Option<double?> from = Number("--from", "YEAR", "Count from this time; by default the start.");
        Option<double?> to = Number("--to", "YEAR", "Count up to this time; by default the end.");
        command.Add(discount);
        Option<double?> willingness = Number(
            "--willingness",
            "USD",
            "Name the best policy if a DALY is worth this much."
        );
        Option<double?> target = Number("--target", "SHARE", "The prevalence to get below; by default 0.001.");
        Dictionary<Measure, Option<string?>> names = Enum.GetValues<Measure>()
            .ToDictionary(
                measure => measure,
                measure =>
                    Text(
                        command,
                        $"--{CompareOptions.Word(measure)}",
                        "SERIES",
                        $"A rate per year; by default {CompareOptions.UsualName(measure)}."
                    )
            );
        Option<string?> prevalence = Text(
            command,
            "--prevalence",
            "SERIES",
            $"A proportion; by default {CompareOptions.UsualPrevalence}."
        );
        return parsed => new CompareOptions
        {
            Names = names.ToDictionary(name => name.Key, name => parsed.GetValue(name.Value)),
            Prevalence = parsed.GetValue(prevalence),
            Target = parsed.GetValue(target) ?? CompareOptions.UsualTarget,
            From = parsed.GetValue(from),
            To = parsed.GetValue(to),
            Discount = parsed.GetValue(discount) ?? 0,
            Willingness = parsed.GetValue(willingness),
        };
    }

    private static Option<string?> Text(Command command, string name, string value, string description) =>
        command.With(new Option<string?>(name) { Description = description, HelpName = value });
}
