using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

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
        bool hasWarned = false;
        var owners = new TableEntry?[years.Cells * ages.Cells];
        foreach (
            TableEntry entry in entries
                .Where(entry => entry.Value is not null)
                .GroupBy(entry => (entry.Part, entry.Year))
                .SelectMany(period => Finest([.. period], ages, WarnOnce))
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
        if (entries.TrueForAll(entry => entry.IsCampaign))
        {
            FillBetweenCampaigns(values, entries, ages, years);
        }
        return values;

        void WarnOnce(TableEntry wide, TableEntry finer)
        {
            if (!hasWarned)
            {
                wide.Cell?.Table.File.Warn(
                    $"{finer.Locate()}: this value is left out, since the wider band at {wide.Locate()} "
                        + "covers its ages, and the finer bands do not fill that one."
                );
            }
            hasWarned = true;
        }
    }

    /// <summary>A campaign whose own value is missing stays a gap.</summary>
    private static void FillBetweenCampaigns(double[][] values, List<TableEntry> entries, BandAxis ages, BandAxis years)
    {
        List<TableEntry> blanks = entries.FindAll(entry => entry.Value is null);
        for (int year = 0; year < years.Cells; year++)
        {
            List<TableEntry> own = blanks.FindAll(blank => years.Covers(blank.Year, year));
            for (int age = 0; age < ages.Cells; age++)
            {
                if (double.IsNaN(values[year][age]) && !own.Exists(blank => ages.Covers(blank.Age, age)))
                {
                    values[year][age] = 0;
                }
            }
        }
    }

    /// <summary>A band such as 80+ gives way to finer ones that fill it, and replaces those that do not.</summary>
    private static List<TableEntry> Finest(
        List<TableEntry> entries,
        BandAxis ages,
        Action<TableEntry, TableEntry> replaced
    )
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
            if (inside.Count > 0 && wide.IsCampaign)
            {
                throw Clash(wide, inside.First());
            }
            if (inside.Count > 0 && !filled)
            {
                replaced(wide, inside.First());
            }
            entries.RemoveAll(entry => filled ? entry.Age == wide.Age : inside.Contains(entry));
        }
        return entries;
    }

    private static InputException Clash(TableEntry first, TableEntry second) =>
        second
            .Locate()
            .Error(
                $"this value is for the same age and year as the one on line {first.Locate().Line}",
                (first.Cell is null ? null : MendForClash(first.Cell, second.Cell!))
                    ?? "Remove one, choose rows with 'where', "
                        + "or name the column of ages or years that tells them apart."
            );

    private static string? MendForClash(TableCell first, TableCell second)
    {
        (TableHeader header, TableRow one, TableRow other) = (first.Table.Header, first.Row, second.Row);
        if (one == other)
        {
            return $"Two columns have it. {header.MendForTwins(first.Column, second.Column)}";
        }
        int column = header.Columns.FirstOrDefault(
            column =>
                one[column] != other[column]
                && one[column].Any(char.IsLetter)
                && column != first.Column
                && header.NameOf(column) != ""
                && Band.Parse(one[column], isTime: true) is null,
            -1
        );
        if (column < 0)
        {
            return null;
        }
        string name = header.NameOf(column);
        string key = name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_') ? name : $"\"{name}\"";
        return $"One row has '{one[column]}' and the other '{other[column]}'. "
            + $"Choose between them with where = {{ {key} = \"{one[column]}\" }}.";
    }
}
