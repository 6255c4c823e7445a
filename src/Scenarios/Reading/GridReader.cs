using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Reading;

/// <summary>Reads [grid], and the keys of [output] that say when and where results are kept.</summary>
internal static class GridReader
{
    private const double DefaultSpan = 100;
    private const int MostPartsOfAnInterval = 1000;

    public static Grid Read(Section grid, Section output, ModelSyntax model, bool oneMember)
    {
        grid.Allow(ScenarioKeys.Grid);
        Setting? years = WithDefault("years");
        Setting? step = grid["step"];
        Setting? every = output["every"];
        if (step is not null && (grid["tolerance"] ?? grid["profile_tolerance"]) is Setting tolerance)
        {
            throw step.Name.Location.Error(
                $"the grid has both 'step' and '{tolerance.Name.Name}'",
                "Keep one: a tolerance chooses the step for each member."
            );
        }
        double span = years?.AsPositive(Limits.Years) ?? DefaultSpan;
        double ageMax = WithDefault("age_max")?.AsPositive(Limits.AgeMax) ?? DefaultSpan;
        double tauMax = WithDefault("tau_max")?.AsPositive(Limits.AgeMax) ?? ageMax;
        double? stepLength = step?.AsPositive();
        if (stepLength > Math.Min(ageMax, tauMax) / 2)
        {
            throw step!.Error(
                $"the step is more than half of {(tauMax < ageMax ? "tau_max" : "age_max")}",
                $"Use at most {Numbers.Show(Math.Min(ageMax, tauMax) / 2)}."
            );
        }

        double interval = every?.AsPositive() ?? Math.Min(span, Math.Max(1, stepLength ?? 1));
        Setting? spacing = every ?? (stepLength > 1 ? step : years);
        if (span / interval > Limits.Outputs)
        {
            throw spacing!.Error($"this gives more than {Limits.Outputs} outputs", "Raise 'every' under [output].");
        }
        long intervals = Numbers.Multiple(span, interval) is > 0 and long count
            ? count
            : throw spacing!.Error(
                $"'years' ({Numbers.Show(span)}) is not a whole number of output intervals ({Numbers.Show(interval)})",
                "Set 'every' under [output] to divide it. A fraction can be exact: every = \"1/12\"."
            );

        var read = new Grid
        {
            AgeMax = ageMax,
            TauMax = tauMax,
            Start = grid["start"]?.AsNumber(-Limits.CalendarYear, Limits.CalendarYear) ?? 0,
            Years = span,
            Intervals = (int)intervals,
            Tolerance = grid["tolerance"]?.AsNumber(Limits.SmallestTolerance, Limits.LargestTolerance)
                ?? Grid.DefaultTolerance,
            ProfileTolerance = grid["profile_tolerance"]?.AsNumber(Limits.SmallestTolerance, Limits.LargestTolerance),
            FixedStepsPerOutput = step is null ? null : StepsPerOutput(step, span, interval),
            Location = (step ?? grid["tolerance"] ?? years)?.Location ?? grid.Location,
        };
        bool structured = model.Compartments.Any(compartment => compartment.Axis != Axis.None);
        int[] profiles = ProfileOutputs(output["profiles"], read, oneMember);
        return structured && profiles.Length > 0
            ? WithProfiles(read with { ProfileOutputs = profiles }, output["age_every"])
            : read;

        Setting? WithDefault(string key) =>
            grid[key]
            ?? (
                model.Grid.TryGetValue(key, out NumberPhrase? value)
                    ? new Setting(new NamePhrase(key, value.Location), value.Value, value.Location)
                    : null
            );
    }

    private static int StepsPerOutput(Setting step, double span, double interval)
    {
        double length = step.AsNumber();
        if (span / length > Limits.Steps)
        {
            throw step.Error($"this gives more than {Limits.Steps} steps", "Use a longer step, or fewer years.");
        }
        return Numbers.Multiple(interval, length) is > 0 and long count
            ? (int)count
            : throw step.Error(
                $"the step does not divide the output interval ({Numbers.Show(interval)})",
                "Use step = "
                    + $"\"{Numbers.Show(interval)}/{Numbers.Show(Math.Max(1, Math.Round(interval / length)))}\", "
                    + "or set 'every' under [output] to a multiple of the step."
            );
    }

    private static int[] ProfileOutputs(Setting? profiles, Grid grid, bool oneMember)
    {
        if (profiles is null ? oneMember : profiles.Value is string && profiles.AsChoice("all", "none") == "all")
        {
            return [.. Enumerable.Range(0, grid.Outputs)];
        }
        return profiles is null || profiles.Value is string
            ? []
            : [.. profiles.AsList().Select(OutputAt).Distinct().Order()];

        int OutputAt(Setting time) =>
            (int)(
                Numbers.Multiple(time.AsNumber(grid.Start, grid.End) - grid.Start, grid.Every)
                ?? throw time.Error(
                    "a profile can be kept only at an output time",
                    $"Outputs are every {Numbers.Show(grid.Every)} years from {Numbers.Show(grid.Start)}."
                )
            );
    }

    private static Grid WithProfiles(Grid grid, Setting? setting)
    {
        double ageEvery = setting?.AsPositive(grid.AgeMax)
            ?? Math.Min(1, Math.Pow(10, Math.Floor(Math.Log10(grid.AgeMax / 10))));
        double unit = grid.Every / (grid.FixedStepsPerOutput ?? 1);
        if (
            setting is null
            && Numbers.Parts(unit, ageEvery, grid.FixedStepsPerOutput is null ? MostPartsOfAnInterval : 1) is null
        )
        {
            ageEvery = unit * Math.Ceiling(ageEvery / unit);
        }
        return grid.AgeMax / ageEvery <= Limits.ProfileAges
            ? grid with
            {
                AgeEvery = ageEvery,
            }
            : throw (setting?.Location ?? grid.Location).Error(
                "the age profiles are too fine to keep",
                "Under [output], raise 'age_every'."
            );
    }
}
