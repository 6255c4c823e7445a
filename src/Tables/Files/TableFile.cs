using System.Security.Cryptography;
using HepBGpu.Core;

namespace HepBGpu.Tables.Files;

/// <summary>
/// The rows of a table, whatever it was saved as. Every table that the program reads comes through here.
/// </summary>
/// <param name="Path">The file.</param>
/// <param name="Separator">What parts its cells, which makes one decimal mark the likelier.</param>
internal abstract record TableFile(string Path, char Separator)
{
    public const int MostTitleRows = 50;
    private const string Marked = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖÙÚÛÜÝ’_";
    private const string Unmarked = "AAAAAACEEEEIIIINOOOOOUUUUY' ";

    /// <summary>The file as the user named it.</summary>
    public required LocatedText Name { get; init; }

    /// <summary>The SHA-256 of its bytes.</summary>
    public string Hash { get; init; } = "";

    /// <summary>The decimal mark, if the user states it.</summary>
    public char? DecimalMark { get; init; }

    public char LikelyDecimalMark => Separator == ';' ? ',' : '.';

    /// <summary>Told of what is left out of the table although it may have been meant to count.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    public abstract IEnumerable<TableRow> RowsAndComments();

    public IEnumerable<TableRow> Rows() => RowsAndComments().Where(row => !row.IsComment);

    /// <summary>Opens a text file or a workbook, whichever its bytes show it to be.</summary>
    public static TableFile Open(string path, LocatedText name, LocatedText? sheet)
    {
        using FileStream bytes = TextFile.Open(path, "table");
        if (!bytes.CanSeek || bytes.Length == 0)
        {
            throw name.Error($"{path} is empty, or is a pipe or a device", "Save the table to a file.");
        }
        bool isWorkbook = Workbook.Recognises(bytes);
        if (!isWorkbook && sheet is not null)
        {
            throw sheet.Error($"{path} is not a workbook, so it has no sheets", "Remove the sheet's name.");
        }
        TableFile file = isWorkbook ? Workbook.OpenSheet(path, sheet, name) : DelimitedFile.Open(path, name);
        bytes.Position = 0;
        return file with { Hash = Convert.ToHexStringLower(SHA256.HashData(bytes)) };
    }

    /// <summary>CSV that a program wrote, so that its separator and decimal mark need no guessing.</summary>
    public static TableFile FromText(LocatedText name, string text) =>
        new DelimitedFile(name.Text, ',')
        {
            Name = name,
            Text = text,
            Hash = TextFile.HashOf(text),
            DecimalMark = '.',
        };

    /// <summary>
    /// A name or a value as it is compared: letter case, accents, underscores and runs of spaces do not count.
    /// </summary>
    public static string Plain(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('!', '~') && !text.Contains('_', StringComparison.Ordinal))
        {
            return text.ToUpperInvariant();
        }

        // The program runs without ICU, so string.Normalize would leave a letter and its separate accent apart.
        IEnumerable<char> letters = text.ToUpperInvariant()
            .Where(letter => letter is not (>= '\u0300' and <= '\u036F'))
            .Select(letter =>
                Marked.IndexOf(letter, StringComparison.Ordinal) is >= 0 and int index ? Unmarked[index] : letter
            );
        return string.Join(' ', string.Concat(letters).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }
}
