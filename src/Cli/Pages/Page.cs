using HepBGpu.Cli.Plotting;

namespace HepBGpu.Cli.Pages;

/// <summary>A document that is written from top to bottom. All that it is given is plain text, never markup.</summary>
internal abstract class Page
{
    public abstract void Heading(string text);

    public abstract void Subheading(string text);

    public abstract void Paragraph(string text);

    /// <summary>The first row names the columns.</summary>
    public abstract void Table(params IEnumerable<string[]> rows);

    /// <param name="figure">What to show.</param>
    /// <param name="name">A name for its file, without an extension, where it has one.</param>
    /// <param name="caption">What it shows.</param>
    public abstract void Show(Figure figure, string name, string caption);

    /// <summary>Text in a fixed width, folded under its title.</summary>
    public abstract void Listing(string title, string text);

    /// <summary>Whether a column holds only numbers, and so is set flush right.</summary>
    protected static bool IsNumeric(string[][] rows, int column) =>
        rows.Skip(1)
            .All(row =>
                row[column] is "" or Readable.Missing or "∞" or "-∞" || double.TryParse(row[column].TrimEnd('%'), out _)
            );
}
