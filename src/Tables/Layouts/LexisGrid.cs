using HepBGpu.Core;
using HepBGpu.Tables.Cells;

namespace HepBGpu.Tables.Layouts;

/// <summary>Puts a table's entries into the cells of a grid of age by year. A cell that gets no value is NaN.</summary>
internal static class LexisGrid
{
    private const int MostCells = 1_000_000;

    /// <summary>The values by year, then by age. A total is divided by the width of its band.</summary>
    public static double[][] Fill(
        Location table,
        List<TableEntry> entries,
        BandAxis ages,
        BandAxis years,
        (bool Age, bool Year) isTotal
    )
    {
        if ((long)ages.Cells * years.Cells > MostCells)
        {
            throw table.Error(
                $"this table has more than {MostCells} combinations of age and year",
                "Check which columns hold them, or use wider bands."
            );
        }
        double[][] values =
        [
            .. Enumerable.Range(0, years.Cells).Select(_ => Enumerable.Repeat(double.NaN, ages.Cells).ToArray()),
        ];
        var owners = new TableEntry?[years.Cells * ages.Cells];
        foreach (
            TableEntry entry in entries
                .Where(entry => entry.Value is not null)
                .GroupBy(entry => (entry.Part, entry.Year))
                .SelectMany(period => Finest([.. period], ages))
        )
        {
            double value =
                entry.Value!.Value
                / (isTotal.Age ? ages.Width(entry.Age) : 1)
                / (isTotal.Year ? years.Width(entry.Year) : 1);
            ((int firstYear, int endYear), (int firstAge, int endAge)) = (years.Span(entry.Year), ages.Span(entry.Age));
            for (int year = firstYear; year < endYear; year++)
            {
                for (int age = firstAge; age < endAge; age++)
                {
                    // Where joined files overlap, the earlier one holds.
                    ref TableEntry? owner = ref owners[year * ages.Cells + age];
                    if (owner is null)
                    {
                        owner = entry;
                        values[year][age] = isTotal.Age && ages.Edges[age] >= ages.End(entry.Age) ? 0 : value;
                    }
                    else if (owner.Part == entry.Part)
                    {
                        throw Clash(owner, entry);
                    }
                }
            }
        }
        return values;
    }

    /// <summary>A band such as 80+ gives way to finer ones that fill it, and replaces those that do not.</summary>
    private static List<TableEntry> Finest(List<TableEntry> entries, BandAxis ages)
    {
        int Cells(TableEntry entry) => ages.Span(entry.Age).End - ages.Span(entry.Age).First;
        foreach (
            TableEntry wide in entries
                .Where(entry => Cells(entry) > 1)
                .DistinctBy(entry => entry.Age)
                .OrderBy(Cells)
                .ToList()
        )
        {
            (int first, int end) = ages.Span(wide.Age);
            HashSet<TableEntry> inside =
            [
                .. entries.Where(entry =>
                    Cells(entry) < end - first && ages.Span(entry.Age).First >= first && ages.Span(entry.Age).End <= end
                ),
            ];
            bool filled = inside.Sum(Cells) >= end - first;
            entries.RemoveAll(entry => filled ? entry.Age == wide.Age : inside.Contains(entry));
        }
        return entries;
    }

    private static InputException Clash(TableEntry first, TableEntry second)
    {
        int differing = first.Row is null
            ? -1
            : Enumerable
                .Range(0, first.Row.Cells.Length)
                .FirstOrDefault(
                    column => first.Row[column] != second.Row![column] && first.Row[column].Any(char.IsLetter),
                    -1
                );
        return second
            .Locate()
            .Error(
                $"this value is for the same age and year as the one on line {first.Locate().Line}",
                differing < 0
                    ? "Remove one, choose rows with 'where', or name the column of ages or years that tells them apart."
                    : $"One row has '{first.Row![differing]}' and the other '{second.Row![differing]}'. "
                        + $"Choose between them with where = {{ COLUMN = \"{first.Row[differing]}\" }}."
            );
    }
}
