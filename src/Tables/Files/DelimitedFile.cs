using HepBGpu.Core;
using nietras.SeparatedValues;

namespace HepBGpu.Tables.Files;

/// <summary>Streams the rows of a CSV or TSV file in any common encoding.</summary>
internal sealed record DelimitedFile(string Path, char Separator) : TableFile(Path, Separator)
{
    private const int SniffedLines = 50;

    /// <summary>
    /// Takes the separator from the late rows of the first few, since titles above the header may hold any.
    /// </summary>
    public static DelimitedFile Open(string path, LocatedText name)
    {
        using StreamReader reader = TextFile.Decode(TextFile.Open(path, "table"));
        char[] head = new char[Limits.TableLineLength];
        string text = new(head, 0, reader.ReadBlock(head));
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException($"{path}: this is not a text file. Save the table as CSV or xlsx.");
        }
        string[] lines =
        [
            .. text.Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Where(line => line[0] != '#')
                .Take(SniffedLines),
        ];
        string[] late = lines[(lines.Length / 2)..];
        return new DelimitedFile(
            path,
            "\t;|".FirstOrDefault(
                mark => 2 * late.Count(line => line.Contains(mark, StringComparison.Ordinal)) > late.Length,
                ','
            )
        )
        {
            Name = name,
        };
    }

    public override IEnumerable<TableRow> Rows()
    {
        using StreamReader text = TextFile.Decode(TextFile.Open(Path, "table"));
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
        string[] cells = new string[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = TableRow.Trim(row[column].Span);
        }
        return TableRow.Of(Path, line, text, cells);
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
