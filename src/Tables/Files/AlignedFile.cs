using System.Text.RegularExpressions;
using HepBGpu.Core;

namespace HepBGpu.Tables.Files;

/// <summary>
/// Streams a table whose columns are parted by spaces. Cells may hold single spaces if columns are further apart.
/// </summary>
/// <param name="Path">The file.</param>
/// <param name="Columns">How many cells most of its rows have.</param>
internal sealed partial record AlignedFile(string Path, int Columns) : TableFile(Path, ' ')
{
    public static AlignedFile Open(string path, LocatedText name, string[] sample)
    {
        // Rows of values count most, then the header, and titles least.
        Dictionary<int, int> votes = [];
        foreach (string line in sample)
        {
            (string[] phrases, string[] words) = (Split(line, Phrase()), Split(line, Word()));
            int weight = words.Any(Separators.IsNumber) ? 8 : 4;
            weight = phrases.Length == 1 && AreMostlyWords(words) ? 1 : weight;
            foreach (int count in new[] { phrases.Length, words.Length }.Distinct())
            {
                votes[count] = votes.GetValueOrDefault(count) + weight;
            }
        }
        int columns = votes.Keys.Where(count => count > 1).Order().DefaultIfEmpty(1).MaxBy(votes.GetValueOrDefault);
        return new AlignedFile(path, columns) { Name = name };
    }

    public override IEnumerable<TableRow> RowsAndComments()
    {
        using StreamReader reader = TextFile.Decode(TextFile.Open(Path, "table"));
        for (long line = 1; reader.ReadLine() is string text; line++)
        {
            if (text.Length > Limits.TableLineLength)
            {
                throw new InputException(
                    $"{Path}:{line}: this row is longer than {Limits.TableLineLength} characters. Check the file."
                );
            }

            // A rule under the header is as good as blank.
            string trimmed = TableRow.Trim(text);
            if (trimmed.AsSpan().ContainsAnyExcept("-=_ "))
            {
                string[] cells = Cells(trimmed);
                yield return new TableRow(Path, line, text, cells)
                {
                    IsRagged = cells.Length != Columns && (cells.Length > 1 || Separators.IsNumber(cells[0])),
                };
            }
        }
    }

    private static bool AreMostlyWords(string[] words) => 2 * words.Count(Separators.IsNumber) < words.Length;

    private static string[] Split(string line, Regex cell) =>
        [.. cell.Matches(line).Select(match => match.Value.Trim('"'))];

    /// <summary>A title or a note stays in one piece.</summary>
    private string[] Cells(string line)
    {
        if (line is ['#', ' ', ..] && line[1..].TrimStart() is [not '#', ..] rest)
        {
            string[] cells = Cells(rest);
            return ["# " + cells[0], .. cells[1..]];
        }
        (string[] phrases, string[] words) = (Split(line, Phrase()), Split(line, Word()));
        if (phrases.Length == Columns)
        {
            return phrases;
        }
        bool isProse =
            phrases.Length == 1 && (words[0].EndsWith(':') || (words.Length != Columns && AreMostlyWords(words)));
        return isProse ? phrases : words;
    }

    [GeneratedRegex(
        """
            "[^"]*"|\S+
            """
    )]
    private static partial Regex Word();

    [GeneratedRegex(
        """
            "[^"]*"|\S+(?: [^\s"]\S*)*
            """
    )]
    private static partial Regex Phrase();
}
