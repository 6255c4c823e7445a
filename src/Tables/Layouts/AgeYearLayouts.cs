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
        bool mayBeEmpty
    )
    {
        (int? ages, int? years, int values) = (Find(table, age), Find(table, year), table.Column(value));
        List<TableEntry> entries =
        [
            .. table.Rows(mayBeEmpty).Select(row => Entry(table, row, values, BandIn(row, ages), BandIn(row, years))),
        ];
        table.Numbers.RefuseAmbiguity();
        return entries;
    }

    /// <summary>One variable across the header, and perhaps the other down a column.</summary>
    /// <param name="table">The file.</param>
    /// <param name="across">The name of the variable in the header: year, or one for age.</param>
    /// <param name="down">The column of the other.</param>
    /// <param name="mayBeEmpty">Whether the filters may keep no row.</param>
    public static List<TableEntry> Wide(NamedTable table, string across, LocatedText? down, bool mayBeEmpty)
    {
        int? column = Find(table, down);
        (int Column, Band? Band)[] headings =
        [
            .. table
                .Header.Cells.Select((cell, index) => (index, Band: Band.Parse(cell)))
                .Where(heading => heading.Band is not null),
        ];
        if (headings.Length == 0)
        {
            throw table
                .Header.Locate(0)
                .Error(
                    "no heading here is an age, a year or a range of them",
                    $"If they run down a column, give its name: {across} = \"NAME\"."
                );
        }

        List<TableEntry> entries = [];
        foreach (TableRow row in table.Rows(mayBeEmpty))
        {
            Band own = BandIn(row, column);
            foreach ((int values, Band? heading) in headings)
            {
                (Band age, Band year) = across == "year" ? (own, heading!.Value) : (heading!.Value, own);
                entries.Add(Entry(table, row, values, age, year));
            }
        }
        table.Numbers.RefuseAmbiguity();
        return entries;
    }

    private static int? Find(NamedTable table, LocatedText? column) => column is null ? null : table.Column(column);

    private static Band BandIn(TableRow row, int? column) => column is int index ? Band.Read(row, index) : Band.At(0);

    private static TableEntry Entry(NamedTable table, TableRow row, int column, Band age, Band year) =>
        new(age, year, table.Value(row, column), row, () => row.Locate(column))
        {
            HasPercentSign = row[column].EndsWith('%'),
        };
}
