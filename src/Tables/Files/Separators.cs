using System.Buffers;
using System.Text.RegularExpressions;

namespace HepBGpu.Tables.Files;

/// <summary>
/// Tells what parts the cells of a text file. Titles and notes may hold any mark, so the one that sets the most numbers
/// apart is taken.
/// </summary>
internal static partial class Separators
{
    private const string Marks = "\t;|";

    private static readonly SearchValues<char> PartsOfNumbers = SearchValues.Create("0123456789.,+-−eE%\"");

    /// <summary>A space stands for columns that are aligned with any number of them.</summary>
    public static char Of(string[] sample)
    {
        string[] lines = Array.ConvertAll(sample, Unquoted);
        int byCommas = NumbersSetApart(lines, ',');
        (char best, int most) = (',', 0);
        foreach (char mark in Marks)
        {
            int count = NumbersSetApart(lines, mark);
            (best, most) = count > most ? (mark, count) : (best, most);
        }

        // Decimal commas set apart the digits after them.
        if (2 * most > byCommas)
        {
            return best;
        }
        if (AreAligned(lines))
        {
            return ' ';
        }
        return byCommas > 0
            ? ','
            : Marks.FirstOrDefault(
                mark =>
                    2 * lines.Count(line => line.Contains(mark, StringComparison.Ordinal)) >= Math.Max(1, lines.Length),
                ','
            );
    }

    /// <summary>Loosely: a number, or a range of them.</summary>
    public static bool IsNumber(string cell) =>
        cell.AsSpan().ContainsAnyInRange('0', '9') && !cell.AsSpan().Trim().ContainsAnyExcept(PartsOfNumbers);

    private static int NumbersSetApart(string[] lines, char mark)
    {
        int count = 0;
        foreach (string line in lines)
        {
            count += line.Split(mark) is { Length: > 1 } cells ? cells.Count(IsNumber) : 0;
        }
        return count;
    }

    private static bool AreAligned(string[] lines)
    {
        int balance = 0;
        foreach (string line in lines)
        {
            string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (line.Split(',') is { Length: > 1 } cells && cells.Any(IsNumber))
            {
                balance += line.Contains("  ", StringComparison.Ordinal) && !LooseComma().IsMatch(line) ? 1 : -1;
            }
            else if (words.Any(IsNumber))
            {
                balance += words.Length > 1 && !SpacedThousands().IsMatch(line) ? 1 : -1;
            }
        }
        return balance > 0;
    }

    /// <summary>A mark within quotes parts nothing.</summary>
    private static string Unquoted(string line)
    {
        string[] parts = line.Split('"');
        for (int inside = 1; inside < parts.Length - 1; inside += 2)
        {
            parts[inside] = IsNumber(parts[inside]) ? "0" : "x";
        }
        return string.Concat(parts);
    }

    [GeneratedRegex("(?<![0-9]),|,(?![0-9])")]
    private static partial Regex LooseComma();

    [GeneratedRegex(@"^-?[0-9]{1,3}(?: [0-9]{3})+(?:\.[0-9]+)?$")]
    private static partial Regex SpacedThousands();
}
