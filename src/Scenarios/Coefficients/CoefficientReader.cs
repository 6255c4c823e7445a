using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Scenarios.Coefficients;

/// <summary>Turns the description of a table over age, year or both into a coefficient.</summary>
internal sealed class CoefficientReader
{
    private static readonly string[] Keys =
    [
        "file",
        .. TableInput.Keys,
        "age",
        "tau",
        "year",
        "value",
        "unit",
        "scale",
        "total_over",
        "oldest",
        "interpolate",
        "missing",
        "before",
        "after",
        "shift",
        "outside",
        "absent",
        "ignore",
    ];

    private readonly Section spec;
    private readonly Setting? age;
    private readonly Setting? year;

    private CoefficientReader(Section spec)
    {
        this.spec = spec.Allow(Keys);
        (age, year) = (spec["age"] ?? spec["tau"], spec["year"]);
        if (spec["age"] is not null && spec["tau"] is Setting tau)
        {
            throw tau.Name.Location.Error("a table runs over 'age' or 'tau', not both", "Remove one of them.");
        }
        foreach (
            (string key, bool needsAge) in ((string, bool)[])
                [("before", false), ("after", false), ("shift", false), ("outside", true), ("oldest", true)]
        )
        {
            if (spec[key] is Setting stray && (needsAge ? age : year) is null)
            {
                throw stray.Name.Location.Error(
                    $"'{key}' has no meaning for a table without '{(needsAge ? "age" : "year")}'",
                    "'before', 'after' and 'shift' are for years; 'outside' and 'oldest' for ages."
                );
            }
        }
    }

    /// <param name="spec">The description.</param>
    /// <param name="files">Where its files are.</param>
    /// <param name="lengthOf">How far the model follows people along an axis.</param>
    public static Phrase Read(Section spec, InputFiles files, Func<Axis, double> lengthOf)
    {
        var table = new CoefficientReader(spec);
        List<TableEntry> entries = new EntryReader(spec, table.age, table.year).Read(files);
        if (entries.TrueForAll(entry => entry.Value is null))
        {
            Location place = entries.FirstOrDefault()?.Locate() ?? spec.Location;
            string problem = $"every value of [{spec.Title}] is missing";
            Setting absent = spec["absent"]
                ?? throw place.Error(problem, "Choose other rows, or give the value to use then, as in absent = 0.");
            if (entries.Count > 0)
            {
                files.Warn(Location.Printable($"{place}: {problem}, so it takes the value of 'absent'."));
            }
            return absent.AsPhrase();
        }
        Axis axis = spec["tau"] is null ? Axis.Age : Axis.Tau;
        Lookup lookup = table.Build(entries, () => lengthOf(axis));
        return new TablePhrase(axis, [], (_, _) => lookup, spec.Location);
    }

    private static Knots KnotsOf(BandAxis axis, bool isLinear, bool isTotal) =>
        new(
            isLinear && (axis.HasRanges || isTotal)
                ? [.. axis.Edges.Zip(axis.Edges.Skip(1), (from, to) => (from + to) / 2)]
                : axis.Edges[..^1],
            isLinear
        );

    private Lookup Build(List<TableEntry> entries, Func<double> length)
    {
        (bool Age, bool Year) isTotal = Variables("total_over");
        (bool Age, bool Year) isLinear = Variables("interpolate");
        bool areCampaigns = AreCampaigns(entries, isLinear.Year);
        double? unstated = areCampaigns ? 0 : null;
        var ages = new BandAxis(entries.Select(entry => entry.Age), spec["oldest"]?.AsPositive());
        var years = new BandAxis(entries.Select(entry => entry.Year));
        double[][] values = LexisGrid.Fill(spec.Location, entries, ages, years, isTotal);

        // Years without any value, at either end, lie outside the table if the scenario says what holds there.
        static bool HasValue(double[] row) => !Array.TrueForAll(row, double.IsNaN);
        int first = spec["before"] is null ? 0 : Array.FindIndex(values, HasValue);
        int end = spec["after"] is null ? values.Length : Array.FindLastIndex(values, HasValue) + 1;
        Knots times = KnotsOf(years, isLinear.Year, isTotal.Year);
        double shift = spec["shift"]?.AsNumber(-Limits.CalendarYear, Limits.CalendarYear) ?? 0;
        KnotGrid grid = Filled(
            new KnotGrid(
                times with
                {
                    Points = Array.ConvertAll(times.Points[first..end], time => time + shift),
                },
                KnotsOf(ages, isLinear.Age, isTotal.Age),
                values[first..end]
            )
        );
        if (Array.FindIndex(grid.Rows, row => Array.Exists(row, double.IsNaN)) is >= 0 and int hole)
        {
            throw Missing(
                entries,
                ages,
                Array.FindIndex(grid.Rows[hole], double.IsNaN),
                years,
                first + hole,
                isLeading: !HasValue(grid.Rows[0])
            );
        }
        if (!grid.Rows.All(row => row.All(double.IsFinite)))
        {
            throw spec.Location.Error(
                "a value of this table is infinite once it is scaled",
                "Check 'scale' and 'unit'."
            );
        }

        bool startsLate = ages.Edges[0] > 0;
        bool endsEarly =
            isTotal.Age || ages.EndsClosed || (!ages.HasRanges && entries.TrueForAll(entry => !entry.Age.IsOpen));
        bool isZeroOutside = isTotal.Age || (areCampaigns && ages.HasRanges);
        if (
            spec["outside"] is null
            && !isZeroOutside
            && ages.HasRanges
            && (startsLate || (endsEarly && ages.Edges[^1] < length()))
        )
        {
            throw spec.Location.Error(
                $"this table covers {age!.Key} {Numbers.Show(ages.Edges[0])} "
                    + $"{(endsEarly ? $"to {Numbers.Show(ages.Edges[^1])}" : "and over")} only",
                "Say what holds elsewhere: outside = 0, or outside = \"hold\" for the nearest value."
            );
        }
        double? outside = Beyond("outside", isZeroOutside ? 0 : null);
        return grid.Transposed()
            .Bounded(
                ages.Edges[0],
                startsLate ? outside : null,
                EndOf(ages, ages.Cells, isLinear.Age, isTotal.Age),
                endsEarly ? outside : null
            )
            .Transposed()
            .Bounded(
                years.Edges[first] + shift,
                Beyond("before", unstated),
                EndOf(years, end, isLinear.Year, isTotal.Year, shift),
                Beyond("after", unstated)
            )
            .ToLookup();
    }

    /// <summary>Points that are joined by lines end at the last of them; bands end at their edge.</summary>
    private static double EndOf(BandAxis axis, int cells, bool isLinear, bool isTotal, double shift = 0) =>
        isLinear && !axis.HasRanges && !isTotal
            ? Math.BitIncrement(axis.Edges[cells - 1] + shift)
            : axis.Edges[cells] + shift;

    /// <summary>Gaps are filled along the years, or along age in a table without years.</summary>
    private KnotGrid Filled(KnotGrid grid)
    {
        if (spec["missing"] is not Setting rule)
        {
            return grid;
        }
        KnotGrid lines = year is null ? grid : grid.Transposed();
        Array.ForEach(lines.Rows, line => MissingValues.Fill(rule, lines.Across.Points, line));
        return year is null ? lines : lines.Transposed();
    }

    private InputException Missing(
        List<TableEntry> entries,
        BandAxis ages,
        int column,
        BandAxis years,
        int row,
        bool isLeading
    )
    {
        TableEntry? blank = entries.Find(entry =>
            entry.Value is null && ages.Covers(entry.Age, column) && years.Covers(entry.Year, row)
        );
        string place =
            (age is null ? "" : $" at {age.Key} {Numbers.Show(ages.Edges[column])}")
            + (year is null ? "" : $" in {Numbers.Show(years.Edges[row])}");
        return (blank?.Locate() ?? spec.Location).Error(
            $"[{spec.Title}] has no value{place}",
            MendForMissing(isLeading)
        );
    }

    private string MendForMissing(bool isLeading)
    {
        if (isLeading && year is not null && spec["before"] is null)
        {
            return "Say what holds until the values start: before = 0, or before = \"hold\" for the first of them.";
        }
        return spec["missing"] is null
            ? $"A missing value is not taken for zero. Say how to fill it: {MissingValues.Choices}."
            : "There is no earlier value to fill it from. Give 'missing' a number.";
    }

    private bool AreCampaigns(List<TableEntry> entries, bool isLinear)
    {
        if (entries.Find(entry => entry.IsCampaign) is not TableEntry campaign)
        {
            return false;
        }
        if (!entries.TrueForAll(entry => entry.IsCampaign))
        {
            throw campaign
                .Locate()
                .Error(
                    "this is a campaign, and another file of the list has none",
                    "Read campaigns into a parameter of their own."
                );
        }
        return isLinear
            ? throw spec["interpolate"]!.Error(
                "these rows are campaigns, and there is no coverage between them to interpolate",
                "Do not interpolate over the years."
            )
            : true;
    }

    private double? Beyond(string key, double? unstated) =>
        spec[key] switch
        {
            null => unstated,
            { Value: "hold" } => null,
            { Value: double } rule => rule.AsNumber(),
            Setting rule => throw rule.Error(
                $"'{key}' must be a number or \"hold\"",
                "\"hold\" keeps the nearest value of the table."
            ),
        };

    private (bool Age, bool Year) Variables(string key)
    {
        string[] own = [.. new[] { age, year }.OfType<Setting>().Select(variable => variable.Key)];
        string[] named = spec[key] switch
        {
            null or { Value: false } => [],
            { Value: true } => own,
            Setting setting => [.. setting.AsList().Select(item => item.AsChoice(own))],
        };
        return (named.Contains(age?.Key), named.Contains("year"));
    }
}
