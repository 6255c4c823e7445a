using HepBGpu.Core;
using HepBGpu.Tables.Files;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Analysis.Countries;

/// <summary>A table whose layout the program knows. For one thread.</summary>
internal sealed class DataTable(NamedTable table)
{
    private readonly Dictionary<string, int> columns = [];
    private readonly HashSet<string> headings = [.. table.Header.Main.Cells.Select(TableFile.Plain)];

    public string Hash => table.File.Hash;

    public IEnumerable<string> Columns => table.Header.Main.Cells;

    public bool Has(string column) => headings.Contains(TableFile.Plain(column));

    /// <summary>Call after the last number is read: 1,200 may be either of two.</summary>
    public void RefuseAmbiguity() => table.Numbers.RefuseAmbiguity();

    public List<TableRow> Rows() => table.Rows();

    public string Text(TableRow row, string column) => row[IndexOf(column)];

    /// <summary>Null where the cell is marked as missing.</summary>
    public double? Value(TableRow row, string column) => table.Value(row, IndexOf(column));

    public double Number(TableRow row, string column) =>
        Value(row, column) ?? throw Error(row, column, $"'{column}' has no value here", "Fill it in.");

    public InputException Error(TableRow row, string column, string problem, string mend) =>
        row.Locate(IndexOf(column)).Error(problem, mend);

    private int IndexOf(string column) =>
        columns.TryGetValue(column, out int index)
            ? index
            : columns[column] = table.Column(new LocatedText(column, table.Location));
}
