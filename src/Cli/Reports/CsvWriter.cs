using System.Buffers;
using System.Globalization;

namespace HepBGpu.Cli.Reports;

/// <summary>Rows of numbers under a header. Numbers keep every bit, and NaN is an empty cell.</summary>
internal sealed class CsvWriter(TextWriter output)
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\"\r\n\t");

    private bool begun;

    public void Number(double value) => Number(value, default);

    public void Number(int value)
    {
        Span<char> text = stackalloc char[12];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        Cell(text[..length]);
    }

    /// <summary>To seven figures, for a large table that is known to far fewer.</summary>
    public void Rounded(double value) => Number(value, "g7");

    private void Number(double value, ReadOnlySpan<char> format)
    {
        Span<char> text = stackalloc char[32];
        value.TryFormat(text, out int length, format, CultureInfo.InvariantCulture);

        // R and pandas both read "Inf".
        Cell(
            value switch
            {
                double.NaN => "",
                double.PositiveInfinity => "Inf",
                double.NegativeInfinity => "-Inf",
                _ => text[..length],
            }
        );
    }

    /// <summary>A spreadsheet would run text that begins like a formula, so an apostrophe goes before it.</summary>
    public void Text(string text)
    {
        text = text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
        Cell(
            text.AsSpan().ContainsAny(Separators) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text
        );
    }

    public void Header(IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            Text(name);
        }
        EndRow();
    }

    public void EndRow()
    {
        output.Write('\n');
        begun = false;
    }

    private void Cell(ReadOnlySpan<char> text)
    {
        if (begun)
        {
            output.Write(',');
        }
        output.Write(text);
        begun = true;
    }
}
