using System.Globalization;
using System.Text;

namespace HepBGpu.Tests.Support;

/// <summary>One random way of saving a table: its separator, encoding, decimal mark, letter case and clutter.</summary>
internal sealed class SavedTable
{
    private readonly Random random;
    private readonly string separator;
    private readonly bool hasDecimalCommas;

    public SavedTable(Random random)
    {
        this.random = random;
        separator = Pick(",", ";", "\t", "|", " ", "xlsx");
        hasDecimalCommas = separator != "xlsx" && random.Next(3) == 0;
    }

    /// <summary>Aligned columns cannot show where an empty cell is.</summary>
    public bool AllowsBlanks => separator != " ";

    /// <summary>What was last written, for the message of a failure.</summary>
    public string Text { get; private set; } = "";

    public T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>Never with three decimals, which could be a group of thousands.</summary>
    public string Number(double value)
    {
        string text = value.ToString(Pick("0.0000", "0.0000000", "0.000000E+0"), CultureInfo.InvariantCulture);
        return hasDecimalCommas ? text.Replace('.', ',') : text;
    }

    public string Name(string name) => Pick(name, name.ToUpperInvariant(), char.ToUpperInvariant(name[0]) + name[1..]);

    public void Write(string path, List<string[]> rows)
    {
        string[] titles = Pick<string[]>([], ["Données du pays"], ["Rates by age, 1990; revised", "", "Units: none"]);
        string[] notes = Pick<string[]>([], [], ["Source: a survey of 2019"], ["", "# checked, twice"]);
        bool quotesAll = separator != "xlsx" && random.Next(4) == 0;
        int width = rows.Max(row => row.Max(cell => cell.Length)) + 4;
        bool alignsRight = random.Next(2) == 0;
        string mark = separator == "xlsx" ? "," : separator;
        string padding = Pick("", "", " ");
        string Cell(string cell) =>
            quotesAll || (separator != " " && cell.Contains(mark, StringComparison.Ordinal))
                ? $"\"{cell}\""
                : cell + padding;
        string Line(string[] row) =>
            separator == " "
                ? string.Concat(
                    row.Select(cell => alignsRight ? Cell(cell).PadLeft(width + 1) : Cell(cell).PadRight(width + 1))
                )
                : string.Join(mark, row.Select(Cell));
        IEnumerable<string> body = rows.SelectMany(row =>
            random.Next(8) == 0 ? [Line(row), Pick("", string.Join(mark, row.Select(_ => "")))] : new[] { Line(row) }
        );
        Text = string.Join('\n', [.. titles, .. body, .. notes]);
        File.Delete(path);
        if (separator == "xlsx")
        {
            Workbooks.Write(path, ("Data", Text));
            return;
        }
        Encoding encoding = Pick(Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1);
        string lines = (Text + Pick("", "\n")).ReplaceLineEndings(Pick("\n", "\r\n", "\r"));
        File.WriteAllBytes(path, [.. random.Next(2) == 0 ? encoding.Preamble : [], .. encoding.GetBytes(lines)]);
    }
}
