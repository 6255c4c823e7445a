using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Tests.Tables;

/// <summary>Random tables, written in any layout that is accepted and saved in any way, read back the same.</summary>
public sealed class RoundTripTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void ValuesByAgeAndYear() => ForSeeds(600, (random, saved) =>
        {
            int[] ages = Starts(random, 0);
            int[] years = Starts(random, 1990);
            string[] ageLabels = AgeLabels(saved, ages);
            string format = saved.Pick("{0}", "{0}*", "X{0}", "{0} [YR{0}]", "{0}-01-01", "1 Jan {0}", "01/01/{0}");
            string[] yearLabels = Array.ConvertAll(years, year =>
                format.Replace("{0}", $"{year}", StringComparison.Ordinal)
            );
            double[][] values = Values(random, ages.Length, years.Length);
            (List<string[]> rows, string keys) = random.Next(saved.AllowsBlanks ? 4 : 3) switch
            {
                0 => (
                    Long(saved, random, ageLabels, yearLabels, values),
                    "age = \"age\", year = \"year\", value = \"rate\""
                ),
                1 => (
                    Wide(saved, "age", ageLabels, yearLabels, (i, j) => values[i][j]),
                    "age = \"age\", year = \"columns\""
                ),
                2 => (
                    Wide(saved, "year", yearLabels, ageLabels, (j, i) => values[i][j]),
                    "age = \"columns\", year = \"year\""
                ),
                _ => (
                    Tiered(saved, ageLabels, yearLabels, values),
                    "age = \"age\", year = \"columns\", heading = \"Female\""
                ),
            };
            saved.Write(box["t"], rows);
            Lookup table = box.Table($"file = \"t\", where = {{ country = \"Côte Ouest\" }}, {keys}");
            for (int age = 0; age <= ages[^1] + 5; age++)
            {
                for (int year = years[0]; year <= years[^1] + 5; year++)
                {
                    double written = values[Array.FindLastIndex(ages, start => start <= age)][
                        Array.FindLastIndex(years, start => start <= year)
                    ];
                    Assert.Equal(written, table.At(age, year));
                }
            }
        });

    [Fact]
    public void ContactMatrices() => ForSeeds(300, (random, saved) =>
        {
            int[] ages = Starts(random, 0);
            string[] labels = AgeLabels(saved, ages);
            double[][] values = Values(random, ages.Length, ages.Length);
            (bool hasTop, bool hasSide, bool isLong) = (random.Next(2) == 0, random.Next(2) == 0, random.Next(4) == 0);
            string corner = saved.AllowsBlanks ? saved.Pick("", "age") : "age";
            List<string[]> rows =
            [
                .. values.Select(
                    (row, i) =>
                        (string[])[.. hasSide ? [labels[i]] : Array.Empty<string>(), .. row.Select(saved.Number)]
                ),
            ];
            if (hasTop || (hasSide && labels[0] == "0"))
            {
                rows.Insert(0, hasSide ? [corner, .. labels] : labels);
            }
            saved.Write(box["t"], isLong ? Long(saved, random, labels, labels, values) : rows);
            string keys = isLong
                ? "participant = \"age\", contact = \"year\", value = \"rate\", where = { country = \"Côte Ouest\" }"
                : "rows = \"participant\"";
            var matrix = (MatrixPhrase)box.Phrase($"matrix = \"t\", bands = [{string.Join(", ", ages)}], {keys}");
            Assert.Equal(values, matrix.Contacts);
        });

    [Fact]
    public void Members() => ForSeeds(100, (random, saved) =>
        {
            string[] names = ((string[])["mu", "influx"])[..random.Next(1, 3)];
            double[][] values = Values(random, random.Next(2, 7), 2).Select(row => row[..names.Length]).ToArray();
            saved.Write(
                box["t"],
                [Array.ConvertAll(names, saved.Name), .. values.Select(row => Array.ConvertAll(row, saved.Number))]
            );
            string path = box.Write("s.toml", "model = \"sei\"\nsweep = { design = \"table\", file = \"t\" }");
            Assert.Equal(values, Scenario.LoadStudy(path).Design.Rows(0).Select(row => row.ToArray()));
        });

    [Fact]
    public void Surveys() => ForSeeds(100, (random, saved) =>
        {
            string date = saved.Pick("2005", "2005-01-01", "2005/01/01 00:00:00", "1.1.2005", "January 2005");
            string range = saved.Pick("-", " to ");
            (int Age, int Positives, int Size)[] counts =
            [
                .. Enumerable
                    .Range(0, random.Next(2, 7))
                    .Select(_ => (random.Next(10), random.Next(50), random.Next(50, 5000))),
            ];
            string path = Catalytic.Write(box, "", Catalytic.Prior);
            saved.Write(
                box["t.csv"],
                [
                    Array.ConvertAll(["year", "age", "positive", "n"], saved.Name),
                    .. counts.Select(row =>
                        new[] { date, $"{row.Age}{range}{row.Age + 4}", $"{row.Positives}", $"{row.Size}" }
                    ),
                ]
            );
            Assert.Equal(
                counts.Select(row => (2005.0, ((double)row.Age, row.Age + 5.0), row.Positives, row.Size)),
                Catalytic.Load(path).Surveys[0].Rows.Select(row => (row.Time, row.Ages!.Value, row.Positives, row.Size))
            );
        });

    private static int[] Starts(Random random, int first)
    {
        int[] starts = new int[random.Next(2, 7)];
        for (int index = 0; index < starts.Length; index++)
        {
            starts[index] = index == 0 ? first : starts[index - 1] + random.Next(2, 7);
        }
        return starts;
    }

    private static double[][] Values(Random random, int rows, int columns) =>
        [
            .. Enumerable
                .Range(0, rows)
                .Select(_ => Enumerable.Range(0, columns).Select(_ => (10 * random.Next(9999) + 1) / 1e4).ToArray()),
        ];

    private static string[] AgeLabels(SavedTable saved, int[] starts)
    {
        Func<int, int, string> closed = saved.Pick<Func<int, int, string>>(
            (from, _) => $"{from}",
            (from, end) => $"{from}-{end - 1}",
            (from, end) => $"{from}-{end}",
            (from, end) => $"{from} to {end - 1} years",
            (from, end) => $"Aged {from} - {end - 1}",
            (from, end) => from == 0 ? $"<{end}" : $"{12 * from}-{12 * end - 1} months"
        );
        int last = starts[^1];
        string open = saved.Pick($"{last}+", $"{last} years and over", $"{last} plus", $">={last}", $"{last} or older");
        return [.. starts.Zip(starts.Skip(1), closed), closed(0, 2) == "0" ? $"{last}" : open];
    }

    private static List<string[]> Long(
        SavedTable saved,
        Random random,
        string[] ages,
        string[] years,
        double[][] values
    )
    {
        string[][] rows =
        [
            .. ages.SelectMany(
                (age, i) => years.Select((year, j) => new[] { "Côte Ouest", age, year, saved.Number(values[i][j]) })
            ),
            ["Arden", ages[0], years[0], saved.Number(99)],
        ];
        random.Shuffle(rows);
        int[] order = [0, 1, 2, 3];
        random.Shuffle(order);
        string[] header = Array.ConvertAll(["country", "age", "year", "rate"], saved.Name);
        return [.. rows.Prepend(header).Select(row => Array.ConvertAll(order, column => row[column]))];
    }

    private static List<string[]> Wide(
        SavedTable saved,
        string name,
        string[] down,
        string[] across,
        Func<int, int, double> value
    )
    {
        int[] order = [.. Enumerable.Range(0, across.Length)];
        order = saved.Pick(order, [.. order.Reverse()]);
        return
        [
            [saved.Name("country"), saved.Name(name), .. order.Select(column => across[column])],
            ["Arden", down[0], .. order.Select(_ => saved.Number(99))],
            .. down.Select(
                (label, row) =>
                    (string[])["Côte Ouest", label, .. order.Select(column => saved.Number(value(row, column)))]
            ),
        ];
    }

    /// <summary>Years above sexes, repeated or merged, with the labels' names in either row.</summary>
    private static List<string[]> Tiered(SavedTable saved, string[] ages, string[] years, double[][] values)
    {
        string[] names = [saved.Name("country"), saved.Name("age")];
        (bool namesAbove, bool isMerged) = (saved.Pick(true, false), saved.Pick(true, false));
        return
        [
            [.. namesAbove ? names : ["", ""], .. years.SelectMany(year => new[] { year, isMerged ? "" : year })],
            [.. namesAbove ? ["", ""] : names, .. years.SelectMany(_ => new[] { "Male", saved.Name("female") })],
            .. ages.Select(
                (age, i) =>
                    (string[])
                        [
                            "Côte Ouest",
                            age,
                            .. values[i].SelectMany(value => new[] { saved.Number(99), saved.Number(value) }),
                        ]
            ),
        ];
    }

    private void ForSeeds(int count, Action<Random, SavedTable> check)
    {
        for (int seed = 0; seed < count; seed++)
        {
            var random = new Random(seed);
            var saved = new SavedTable(random);
            Exception? fault = Record.Exception(() => check(random, saved));
            Assert.True(fault is null, $"Seed {seed}: {fault?.Message}\n{saved.Text}");
        }
        Assert.Empty(box.Warnings);
    }
}
