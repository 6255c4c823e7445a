using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>The ways in which a file holds values over age, year or both.</summary>
internal static class AgeYearLayouts
{
    /// <summary>One value a row, with its age and year in columns of their own.</summary>
    public static List<TableEntry> Long(
        NamedTable table,
        LocatedText? age,
        LocatedText? year,
        LocatedText value,
        string? ifNoRows = null
    )
    {
        (int? ages, int? years, int values) = (Find(table, age), Find(table, year), table.Column(value));
        List<TableEntry> entries =
        [
            .. table
                .Rows(ifNoRows)
                .Select(row =>
                    Entry(table, row, values, BandIn(row, ages, isTime: false), BandIn(row, years, isTime: true))
                ),
        ];
        table.Numbers.RefuseAmbiguity();
        return year is null ? entries : Campaigns.Marked(table, entries, ages);
    }

    /// <summary>One variable across the header, and perhaps the other down a column.</summary>
    /// <param name="table">The file.</param>
    /// <param name="across">The name of the variable in the header: year, or one for age.</param>
    /// <param name="down">The column of the other.</param>
    /// <param name="ignored">The headings of columns to leave out.</param>
    /// <param name="ifNoRows">What follows if the filters keep no row. Without it, that is an error.</param>
    public static List<TableEntry> Wide(
        NamedTable table,
        string across,
        LocatedText? down,
        IReadOnlyList<LocatedText> ignored,
        string? ifNoRows = null
    )
    {
        (int? column, bool yearsAcross) = (Find(table, down), across == "year");
        var columns = new BandColumns(table, across, column, ignored);
        List<TableRow> rows = table.Rows(ifNoRows);
        columns.AccountForOthers(rows);

        List<TableEntry> entries = [];
        foreach (TableRow row in rows)
        {
            Band own = BandIn(row, column, isTime: !yearsAcross);
            foreach ((int values, Band heading) in columns.All)
            {
                entries.Add(Entry(table, row, values, yearsAcross ? own : heading, yearsAcross ? heading : own));
            }
        }
        table.Numbers.RefuseAmbiguity();
        return yearsAcross || down is not null
            ? Campaigns.Marked(table, entries, yearsAcross ? column : null)
            : entries;
    }

    private static int? Find(NamedTable table, LocatedText? column) => column is null ? null : table.Column(column);

    private static Band BandIn(TableRow row, int? column, bool isTime) =>
        column is int index ? Band.Read(row, index, isTime) : Band.At(0);

    private static TableEntry Entry(NamedTable table, TableRow row, int column, Band age, Band year) =>
        new(age, year, table.Value(row, column), new TableCell(table, row, column), () => row.Locate(column))
        {
            HasPercentSign = NumberCells.HasPercentSign(row[column]),
        };
}
