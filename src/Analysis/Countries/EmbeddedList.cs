namespace HepBGpu.Analysis.Countries;

/// <summary>A CSV file that is part of the program. A cell may be quoted, but holds no quote or line break.</summary>
internal static class EmbeddedList
{
    /// <summary>Each row, by the names of the columns.</summary>
    public static IEnumerable<Dictionary<string, string>> Read(string name)
    {
        using var text = new StreamReader(typeof(EmbeddedList).Assembly.GetManifestResourceStream(name)!);
        List<string> header = Cells(text.ReadLine()!);
        while (text.ReadLine() is string line)
        {
            List<string> cells = Cells(line);
            yield return header.ToDictionary(column => column, column => cells[header.IndexOf(column)]);
        }
    }

    private static List<string> Cells(string line)
    {
        List<string> cells = [];
        (int start, bool isQuoted) = (0, false);
        for (int i = 0; i <= line.Length; i++)
        {
            if (i == line.Length || (line[i] == ',' && !isQuoted))
            {
                cells.Add(line[start..i].Trim('"'));
                start = i + 1;
            }
            else if (line[i] == '"')
            {
                isQuoted = !isQuoted;
            }
        }
        return cells;
    }
}
