using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>The rows that head a table's columns. WHO's exports have several, such as years above sexes.</summary>
internal sealed class TableHeader
{
    private readonly IReadOnlyList<LocatedText> chosen;

    /// <param name="file">The file.</param>
    /// <param name="columns">The columns that will be asked for, by which the header is found.</param>
    /// <param name="chosen">Headings that tell apart the columns of one name.</param>
    public TableHeader(TableFile file, IEnumerable<LocatedText> columns, IReadOnlyList<LocatedText> chosen)
    {
        this.chosen = chosen;
        HashSet<string> wanted = [.. columns.Select(column => TableFile.Plain(column.Text))];
        List<TableRow> rows = [.. file.Rows().Take(TableFile.MostTitleRows + 1)];
        TableRow? main = Likeliest(rows, wanted);
        TableRow? commented = file.RowsAndComments()
            .TakeWhile(row => row.IsComment)
            .Take(TableFile.MostTitleRows)
            .LastOrDefault()
            ?.Uncommented();
        if (commented is not null && Named(commented, wanted).Count > Named(main, wanted).Count)
        {
            rows.Insert(0, main = commented);
        }
        Main = main ?? throw file.Name.Error($"{file.Path} has no rows", "Check the file.");

        int first = rows.IndexOf(Main);
        int last = first;
        while (first > 0 && rows[first - 1].Width > 1 && !rows[first - 1].IsRagged)
        {
            first--;
        }
        while (last + 2 < rows.Count && GoesOn(rows[first..(last + 1)], rows[last + 1], wanted))
        {
            last++;
        }
        Rows = rows[first..(last + 1)];
        Width = Rows.Max(row => row.Line < Main.Line ? Math.Min(row.Width, rows[last..].Max(WidthOf)) : row.Width);
        foreach (LocatedText heading in chosen.Where(heading => !Columns.Any(column => Has(column, heading.Text))))
        {
            throw heading.Error(
                $"{file.Path} has no heading '{heading.Text}'",
                Spelling.Suggest(heading.Text, Columns.SelectMany(Headings))
            );
        }

        static int WidthOf(TableRow row) => row.Width;
    }

    /// <summary>The row with most of the names.</summary>
    public TableRow Main { get; }

    /// <summary>From the top.</summary>
    public List<TableRow> Rows { get; }
    public int Width { get; }
    public IEnumerable<int> Columns => Enumerable.Range(0, Width);

    public int Column(LocatedText column)
    {
        int[] found = Matching(column.Text);
        return (found.Length > 1 && found.Any(IsChosen) ? Array.FindAll(found, IsChosen) : found) switch
        {
            [int only] => only,
            [int first, int second, ..] => throw Main.Locate(second)
                .Error($"there are two columns '{column.Text}'", MendForTwins(first, second)),
            _ => throw column.Error(
                $"{Main.File} has no column '{column.Text}' in its header, on line {Main.Line}",
                Spelling.Suggest(column.Text, Main.Cells.Where(cell => cell.Length > 0))
            ),
        };
    }

    /// <summary>The columns of that name. In a header of several rows, "2019 Female" is a name too.</summary>
    public int[] Matching(string name)
    {
        string plain = TableFile.Plain(name);
        Func<int, bool>[] tests =
        [
            column => Main[column] == name,
            column => TableFile.Plain(Main[column]) == plain,
            column => Has(column, name) || TableFile.Plain(string.Join(' ', Headings(column).TakeLast(2))) == plain,
        ];
        return tests.Select(test => Columns.Where(test).ToArray()).FirstOrDefault(found => found.Length > 0, []);
    }

    public string NameOf(int column) => Main[column].Length > 0 ? Main[column] : Headings(column).LastOrDefault("");

    public bool IsChosen(int column) => chosen.All(heading => Has(column, heading.Text));

    public bool Has(int column, string heading) =>
        Headings(column).Any(own => TableFile.Plain(own) == TableFile.Plain(heading));

    /// <summary>Where a row of the header has this column's heading: a merged cell covers several.</summary>
    public int Origin(TableRow row, int column)
    {
        bool isCovered = Rows.Exists(lower => lower.Line > row.Line && lower[column].Length > 0);
        int origin = column;
        while (isCovered && origin > 0 && row[origin].Length == 0)
        {
            origin--;
        }
        return origin;
    }

    public string MendForTwins(int first, int second) =>
        Headings(first).Except(Headings(second)).FirstOrDefault(own => Rows.Count > 1) is string own
            ? $"Choose between them with heading = \"{own}\"."
            : "Rename or remove one of them.";

    private static HashSet<string> Named(TableRow? row, HashSet<string> wanted) =>
        [.. (row?.Cells ?? []).Select(TableFile.Plain).Where(wanted.Contains)];

    /// <summary>Where no name tells, titles fill few cells, and the header has ages or years.</summary>
    private static TableRow? Likeliest(List<TableRow> rows, HashSet<string> wanted)
    {
        int widest = rows.Select(row => row.Filled).DefaultIfEmpty().Max();
        (TableRow? best, int most) = (null, -1);
        foreach (TableRow row in rows)
        {
            bool hasBands = wanted.Count == 0 && row != rows[^1] && row.Cells.Any(IsBand);
            int score = 4 * Named(row, wanted).Count + (2 * row.Filled > widest ? 2 : 0) + (hasBands ? 1 : 0);
            (best, most) = score > most ? (row, score) : (best, most);
        }
        return best;
    }

    private static bool IsBand(string cell) => Band.Parse(cell, isTime: true) is not null;

    /// <summary>Whether the next row is more of the header, and cannot be one of values.</summary>
    private bool GoesOn(List<TableRow> above, TableRow next, HashSet<string> wanted)
    {
        bool areWords = !next.Cells.Any(cell =>
            NumberCells.LooksNumeric(cell) || (cell != "" && NumberCells.IsMissing(cell))
        );
        if (next.Width < 2 || next.IsRagged)
        {
            return false;
        }
        if (Named(next, wanted).Except(above.SelectMany(row => Named(row, wanted))).Any())
        {
            return true;
        }
        int[] named =
        [
            .. Enumerable.Range(0, Main.Width).Where(column => wanted.Contains(TableFile.Plain(Main[column]))),
        ];
        if (named.Length == 0)
        {
            return areWords && (Main[0] == "" || next[0] == "");
        }
        bool isIndented = next[Array.FindIndex(Main.Cells, cell => cell != "")] == "";
        return isIndented
            && (
                areWords
                    ? named.Any(column => next[column] == "") && !named.Any(column => IsBand(next[column]))
                    : named.All(column => next[column] == "") && !above.Exists(row => row.Cells.Any(IsBand))
            );
    }

    private IEnumerable<string> Headings(int column) =>
        Rows.Select(row => row[Origin(row, column)]).Where(cell => cell.Length > 0);
}
