using HepBGpu.Core;

namespace HepBGpu.Tables.Files;

/// <summary>A row of a table that is not blank, with its cells trimmed.</summary>
internal sealed record TableRow(string File, long Line, string Text, string[] Cells)
{
    /// <summary>Set where only spaces part the cells, and there are too few or too many of them.</summary>
    public bool IsRagged { get; init; }

    /// <summary>A lone # before other cells heads a column of row numbers.</summary>
    public bool IsComment => Cells[0].StartsWith('#') && !IsErrorValue(Cells[0]) && (Cells[0] != "#" || Filled == 1);

    public int Filled => Cells.Count(cell => cell.Length > 0);

    /// <summary>The cells up to the last that is filled.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>The row, or null if it is blank or a rule such as |---|---|.</summary>
    public static TableRow? Of(string file, long line, string text, string[] cells) =>
        Array.TrueForAll(cells, cell => cell.Length == 0 || (cell.Length > 2 && cell.AsSpan().Trim("-=:").IsEmpty))
            ? null
            : new TableRow(file, line, text, cells);

    public static string Trim(ReadOnlySpan<char> cell) => cell.Trim().Trim("\uFEFF\u200B\u001A").ToString();

    /// <summary>What a spreadsheet shows for a failed formula, in any language: #DIV/0!, #NAME?, #NV.</summary>
    public static bool IsErrorValue(string cell) =>
        cell is ['#', ..]
        && (
            cell.ToUpperInvariant() is "#N/A" or "#NA" or "#NV" or "#N/D" or "#N/B" or "#N/A N/A"
            || (cell is [_, not ' ', _, .., '!' or '?'] && !cell.Any(letter => letter == ' ' || char.IsLower(letter)))
        );

    /// <summary>NumPy writes its header as a comment.</summary>
    public TableRow Uncommented() =>
        IsComment ? this with { Cells = [Cells[0].TrimStart('#', ' '), .. Cells[1..]] } : this;

    public Location Locate(int column)
    {
        int offset = 0;
        for (int index = 0; index <= column; index++)
        {
            offset += index == 0 ? 0 : this[index - 1].Length;
            offset = Math.Max(
                offset,
                Text.IndexOf(this[index], Math.Min(offset, Text.Length), StringComparison.Ordinal)
            );
        }
        return new SourceText(File, Text, Line).At(offset, this[column].Length);
    }
}
