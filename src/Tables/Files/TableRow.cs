using HepBGpu.Core;

namespace HepBGpu.Tables.Files;

/// <summary>A row of a table that is not blank, with its cells trimmed.</summary>
internal sealed record TableRow(string File, long Line, string Text, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>The row, or null if it is blank or a comment.</summary>
    public static TableRow? Of(string file, long line, string text, string[] cells) =>
        Array.TrueForAll(cells, cell => cell.Length == 0) || (cells[0].StartsWith('#') && cells[0] != "#N/A")
            ? null
            : new TableRow(file, line, text, cells);

    public static string Trim(ReadOnlySpan<char> cell) => cell.Trim().Trim("\uFEFF\u200B\u001A").ToString();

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
