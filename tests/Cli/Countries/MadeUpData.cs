using System.Globalization;

namespace HepBGpu.Tests.Cli.Countries;

/// <summary>
/// A data folder in the layouts of the public files, with made-up numbers. Each country is a stable population, whose
/// size at any time is known in closed form.
/// </summary>
internal static class MadeUpData
{
    public const double Growth = 0.02;

    private static readonly (string Iso3, int Code, string Folder)[] Places =
    [
        ("GMB", 270, "Gambia"),
        ("SEN", 686, "Senegal"),
        ("MLI", 466, "Mali"),
        ("HTI", 332, "Dominican_Republic"),
        ("DNK", 208, "Denmark"),
    ];

    private static readonly int[] Bands = [.. Enumerable.Range(0, 21).Select(band => 5 * band)];

    /// <summary>People of one sex between two ages.</summary>
    public static double People(double year, double from, double to) =>
        Enumerable.Range(0, 400).Average(part => Density(from + (to - from) * (part + 0.5) / 400))
        * (to - from)
        * Math.Exp(Growth * (year - 1950));

    public static string Write(string folder)
    {
        void File(string name, IEnumerable<string> lines)
        {
            string path = Path.Combine(folder, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            System.IO.File.WriteAllLines(path, lines);
        }
        void Un(string name, string[] years, string[] ages, Func<int, int, double> value) =>
            File(
                $"demography/wpp2019/{name}.txt",
                Places
                    .SelectMany(place =>
                        ages.Select(
                            (age, row) =>
                                $"{place.Code}\t"
                                + $"{place.Iso3}\t{age}{Row('\t', years.Select((_, column) => value(row, column)))}"
                        )
                    )
                    .Prepend($"country_code\tname\t{(ages is [""] ? "" : "age\t")}{string.Join('\t', years)}")
            );
        string[] periods = [.. Enumerable.Range(0, 30).Select(period => $"{1950 + 5 * period}-{1955 + 5 * period}")];
        string[] groups = [.. Bands.Select(from => from == 100 ? "100+\t" : $"{from}-{from + 4}\t")];
        double fertility = 30 * 2 * Density(0) / People(1950, 15, 45);
        foreach (string sex in (string[])["F", "M"])
        {
            Un($"mx{sex}", periods, [.. Bands.Select(from => $"{from}\t")], (band, _) => Mortality(5 * band));
            foreach (
                (string name, int first, int count) in new[] { ($"pop{sex}", 1950, 15), ($"pop{sex}projMed", 2025, 16) }
            )
            {
                Un(name, [.. Enumerable.Range(0, count).Select(step => $"{first + 5 * step}")], groups, (band, step) =>
                    People(first + 5 * step, 5 * band, 5 * band + 5) / 1000
                );
            }
        }
        Un("tfr", periods[..14], [""], (_, _) => fertility);
        Un("tfrprojMed", periods[14..], [""], (_, _) => fertility);
        Un("sexRatio", periods, [""], (_, _) => 1);
        Un("percentASFR", periods, groups[3..9], (_, _) => 100.0 / 6);
        foreach ((_, _, string contacts) in Places)
        {
            File(
                $"contacts/{contacts}/prem_2021/contacts_matrix_all.csv",
                Enumerable
                    .Range(0, 16)
                    .Select(row => Row(',', Enumerable.Range(0, 16).Select(column => row == column ? 5 : 0.7)))
            );
        }

        const string Head = "unicef_region,iso3,country,vaccine,2024,2023,2022,2021,2020,2019,2000,1999\n";
        Directory.CreateDirectory(Path.Combine(folder, "coverage/wuenic2024"));
        Workbooks.Write(
            Path.Combine(folder, "coverage/wuenic2024/data_wuenic.xlsx"),
            (
                "HEPB3",
                Head
                    + "W,GMB,Gambia,HEPB3,80,80,,80,80,80,80,80\nW,SEN,Senegal,HEPB3,70,70,70,70,70,70,,\n"
                    + "W,MLI,Mali,HEPB3,60,60,60,60,60,60,60,60\nL,HTI,Haiti,HEPB3,50,50,50,50,,,,"
            ),
            ("DTP1", Head + "W,SEN,Senegal,DTP1,77,77,77,77,77,77,50,50"),
            ("DTP3", Head + "W,SEN,Senegal,DTP3,70,70,70,70,70,70,20,20"),
            ("HEPBB", Head + "W,GMB,Gambia,HEPBB,30,30,30,,,,,\nW,MLI,Mali,HEPBB,54,54,54,54,54,54,54,")
        );
        int[] all = [.. Enumerable.Range(1985, 116)];
        foreach (string name in (string[])["baseline", "baseline_nbd", "ia", "ia_nbd", "bsky", "bsky_nbd"])
        {
            File(
                $"coverage/vimc_burnet/{name}.csv",
                [
                    $"\"vaccine\",\"country_code\",{string.Join(',', all)}",
                    $"\"HepB\",\"GMB\",{Row(',', all.Select(year => year < 2000 ? 0 : 0.8))}",
                    "\"HepB_BD\",\"GMB\","
                        + Row(
                            ',',
                            all.Select(year => year < 2025 || name.Contains('_', StringComparison.Ordinal) ? 0 : 0.7)
                        ),
                ]
            );
        }
        return folder;
    }

    /// <summary>The rows of a CSV file of numbers and plain words, by the names of its columns.</summary>
    public static List<Dictionary<string, string>> Read(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return [.. lines[1..].Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);

    private static double Mortality(double age) =>
        age < 50 ? 0.005
        : age < 75 ? 0.03
        : 0.2;

    private static double Density(double age) =>
        1e4 * Math.Exp(-Growth * age - 0.005 * age - 0.025 * Math.Max(0, age - 50) - 0.17 * Math.Max(0, age - 75));

    private static string Row(char separator, IEnumerable<double> values) =>
        string.Join(separator, values.Select(value => value.ToString("g8", CultureInfo.InvariantCulture)));
}
