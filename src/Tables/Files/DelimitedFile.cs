using HepBGpu.Core;
using nietras.SeparatedValues;

namespace HepBGpu.Tables.Files;

/// <summary>Streams the rows of a CSV or TSV file in any common encoding.</summary>
internal sealed record DelimitedFile(string Path, char Separator) : TableFile(Path, Separator)
{
    private const int SniffedLines = 2 * MostTitleRows;

    /// <summary>The table, if it is in no file.</summary>
    public string? Text { get; init; }

    /// <summary>Opens a text file, whatever parts its cells.</summary>
    public static TableFile Open(string path, LocatedText name)
    {
        using StreamReader reader = TextFile.Decode(TextFile.Open(path, "table"));
        char[] head = new char[Limits.TableLineLength];
        string text = new(head, 0, reader.ReadBlock(head));
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException($"{path}: this is not a text file. Save the table as CSV or xlsx.");
        }
        if (text.AsSpan().TrimStart() is ['<', '?' or '!', ..] or ['<', 'h' or 'H', 't' or 'T', ..])
        {
            throw new InputException(
                $"{path}: this is a web page or XML, whatever its name. "
                    + "Download it again, or open it in a spreadsheet and save it as CSV or xlsx."
            );
        }
        string[] lines =
        [
            .. text.Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Where(line => line[0] != '#')
                .Take(SniffedLines),
        ];
        return Separators.Of(lines) is not ' ' and char separator
            ? new DelimitedFile(path, separator) { Name = name }
            : AlignedFile.Open(path, name, lines);
    }

    public override IEnumerable<TableRow> RowsAndComments()
    {
        using TextReader text = Text is null ? TextFile.Decode(TextFile.Open(Path, "table")) : new StringReader(Text);
        using SepReader reader = Guard(1, () =>
            Sep.New(Separator)
                .Reader(options =>
                    options with
                    {
                        HasHeader = false,
                        DisableColCountCheck = true,
                        Unescape = true,
                        Trim = SepTrim.Outer,
                    }
                )
                .From(text)
        );

        // Sep's own line numbers are off by one in a file read without a header.
        for (long line = 1, next; Guard(line, reader.MoveNext); line = next)
        {
            next = line + 1 + reader.Current.Span.Count('\n');
            if (Read(reader.Current, line) is TableRow row)
            {
                yield return row;
            }
        }
    }

    private TableRow? Read(SepReader.Row row, long line)
    {
        if (row.Span.Length > Limits.TableLineLength)
        {
            throw TooLong(line);
        }

        // Unescaping works in place, so the text is taken first.
        string text = row.Span.ToString();
        RefuseStrayQuote(text, line);
        string[] cells = new string[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = TableRow.Trim(row[column].Span);
        }
        return TableRow.Of(Path, line, text, cells);
    }

    /// <summary>A quote that starts no cell, or is never closed, would take the rows below into its own cell.</summary>
    private void RefuseStrayQuote(string text, long line)
    {
        string[] parts = text.AsSpan().TrimEnd().ContainsAny('\n', '\r') ? text.TrimEnd().Split('"') : [];
        for (int inside = 1, offset = 0; inside < parts.Length; inside += 2)
        {
            offset += parts[inside - 1].Length;
            bool opens = parts[inside - 1].TrimEnd(' ') is var before && (before == "" || before[^1] == Separator);
            bool closes =
                inside + 1 < parts.Length
                && parts[inside + 1].TrimStart(' ') is var after
                && (after == "" || after[0] == Separator);
            if (parts[inside].AsSpan().ContainsAny('\n', '\r') && !(opens && closes))
            {
                throw new SourceText(Path, text, line)
                    .At(offset)
                    .Error("this quote is not closed, so it hides the rows below it", "Close it, or remove it.");
            }
            offset += parts[inside].Length + 2;
        }
    }

    private T Guard<T>(long line, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException)
        {
            throw TooLong(line);
        }
    }

    private InputException TooLong(long line) =>
        new(
            $"{Path}:{line}: this row is longer than {Limits.TableLineLength} characters. "
                + "Look for a quote that is never closed."
        );
}
