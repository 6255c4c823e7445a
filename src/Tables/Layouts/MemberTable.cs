using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>Rows of numbers under a header that names parameters. A long table is streamed, and never held.</summary>
internal sealed class MemberTable
{
    /// <summary>Starts the name of a column that is no parameter, such as a posterior's log likelihood.</summary>
    public const string FitPrefix = "fit.";

    /// <summary>The column of a posterior that is 1 if its fit converged, and 0 if not.</summary>
    public const string ConvergedColumn = FitPrefix + "converged";

    private const int MostValuesHeld = 1 << 18;

    private readonly List<double[]>? held = [];
    private readonly TableFile file;
    private readonly TableRow header;
    private readonly TableBody body;
    private readonly int[] columns;

    /// <param name="file">The file.</param>
    /// <param name="known">The names that a column may have.</param>
    /// <param name="wanted">The columns to read; by default all.</param>
    public MemberTable(TableFile file, string[] known, IEnumerable<LocatedText>? wanted)
    {
        header = FindHeader(file, known);

        // With one column, a comma can only be inside a number.
        this.file = header.Cells.Length == 1 && file.Separator == ',' ? file with { Separator = '\t' } : file;
        body = new TableBody(this.file, [header]);
        columns = ChooseColumns(header, wanted);
        Names = NameColumns(header, columns, known);
        var cells = new NumberCells(this.file);
        foreach (double[] row in Values(cells, 0))
        {
            held = ++Count * row.Length <= MostValuesHeld ? held : null;
            held?.Add((double[])row.Clone());
        }
        cells.RefuseAmbiguity();
        WarnIfUnconverged(file, header, body.Rows().FirstOrDefault() ?? throw Lacks(file, "no rows of numbers"));
    }

    public string Path => file.Path;
    public IReadOnlyList<LocatedText> Names { get; }
    public long Count { get; }

    /// <summary>The rows from one on. A row is not to be changed, or kept past the next.</summary>
    public IEnumerable<double[]> Rows(long first) => held?.Skip((int)first) ?? Values(new NumberCells(file), first);

    public long LineOf(long row) => body.Rows().ElementAt((int)row).Line;

    public static void WarnIfUnconverged(TableFile file, TableRow header, TableRow first)
    {
        int column = Array.FindIndex(header.Cells, name =>
            name.Equals(ConvergedColumn, StringComparison.OrdinalIgnoreCase)
        );
        if (column >= 0 && Band.Parse(first[column])?.From == 0)
        {
            file.Warn(Unconverged(file.Path));
        }
    }

    public static string Unconverged(string table) =>
        Location.Printable(
            $"{table} is from a fit that had not converged, so what follows from it may be wrong. "
                + "Fit again, as that fit's warnings advise."
        );

    /// <summary>
    /// The header is the row of words that names the most parameters, or failing that the last one above the numbers.
    /// </summary>
    private static TableRow FindHeader(TableFile file, string[] known)
    {
        List<TableRow> rows = [.. file.Rows().Take(TableFile.MostTitleRows + 1)];
        int Known(TableRow row) => row.Cells.Count(cell => known.Contains(Match(cell, known)));
        bool HasNumber(TableRow row) => row.Cells.Any(NumberCells.LooksNumeric);
        TableRow? commented = file.RowsAndComments().TakeWhile(row => row.IsComment).LastOrDefault()?.Uncommented();
        TableRow? header = rows.Where(row => !HasNumber(row) && Known(row) > 0).MaxBy(Known)
            ?? rows.TakeWhile(row => !HasNumber(row)).LastOrDefault()
            ?? (commented is not null && Known(commented) > 0 ? commented : null);
        return header ?? throw Lacks(file, "no header");
    }

    private static InputException Lacks(TableFile file, string what) =>
        new(
            $"{file.Path}: the table has {what}. "
                + "Name the parameters in one row, and give a member in each row below it."
        );

    /// <summary>A first column without a name is the row index that pandas and R write.</summary>
    private static int[] ChooseColumns(TableRow header, IEnumerable<LocatedText>? wanted)
    {
        int[] columns = wanted is null
            ?
            [
                .. Enumerable
                    .Range(0, header.Cells.Length)
                    .Where(column =>
                        header[column].Length > 0
                        && !header[column].StartsWith(FitPrefix, StringComparison.OrdinalIgnoreCase)
                    ),
            ]
            : [.. wanted.Select(Find)];
        return columns.Length is > 0 and <= Limits.SweptParameters
            ? columns
            : throw header
                .Locate(0)
                .Error(
                    $"a sweep varies from 1 to {Limits.SweptParameters} parameters, not {columns.Length}",
                    "List them in 'columns' under [sweep]."
                );

        int Find(LocatedText name) =>
            Array.IndexOf(header.Cells, Match(name.Text, header.Cells)) is >= 0 and int column
                ? column
                : throw name.Error(
                    $"{header.File} has no column '{name.Text}'",
                    Spelling.Suggest(name.Text, header.Cells)
                );
    }

    private static LocatedText[] NameColumns(TableRow header, int[] columns, string[] known)
    {
        LocatedText[] names = Array.ConvertAll(columns, column => new LocatedText(
            Match(header[column], known),
            header.Locate(column)
        ));
        HashSet<string> seen = [];
        foreach (LocatedText name in names)
        {
            if (!known.Contains(name.Text))
            {
                throw name.Location.Error(
                    $"the column '{name.Text}' is not a parameter",
                    $"{Spelling.Suggest(name.Text, known)} To skip it, list the others in 'columns' under [sweep]."
                );
            }
            if (!seen.Add(name.Text))
            {
                throw name.Location.Error($"there are two columns '{name.Text}'", "Remove one of them.");
            }
        }
        return names;
    }

    /// <summary>The name itself, or the only one that differs from it just in letter case.</summary>
    private static string Match(string name, string[] known) =>
        !known.Contains(name)
        && known.Distinct().Where(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)).ToArray()
            is [string only]
            ? only
            : name;

    private IEnumerable<double[]> Values(NumberCells cells, long first)
    {
        double[] values = new double[columns.Length];
        foreach (TableRow row in body.Rows().Skip((int)first))
        {
            for (int column = 1; column < row.Cells.Length; column++)
            {
                if (row[column].Length > 0 && header[column].Length == 0)
                {
                    throw TableBody.Unnamed(row, column);
                }
            }
            for (int index = 0; index < values.Length; index++)
            {
                values[index] = cells.Read(row, columns[index], Names[index].Text);
            }
            yield return values;
        }
    }
}
