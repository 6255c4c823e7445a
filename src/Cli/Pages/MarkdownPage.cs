using System.Text;
using System.Text.RegularExpressions;
using HepBGpu.Cli.Plotting;

namespace HepBGpu.Cli.Pages;

/// <summary>A page as git hosts render it. Its figures are files beside it, which the caller saves.</summary>
internal sealed partial class MarkdownPage(string title, string figureExtension) : Page
{
    private readonly StringBuilder content = new($"# {Escape(title)}\n");

    /// <summary>By path from the page.</summary>
    public OrderedDictionary<string, Figure> Figures { get; } = [];

    public override void Heading(string text) => Block($"## {Escape(text)}");

    public override void Subheading(string text) => Block($"### {Escape(text)}");

    public override void Paragraph(string text) => Block(Escape(text));

    public override void Table(params IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows];
        string[] lines = Array.ConvertAll(cells, row => $"| {string.Join(" | ", row.Select(Escape))} |");
        Block(
            string.Join(
                '\n',
                [
                    lines[0],
                    $"|{string.Concat(cells[0].Select((_, column) => IsNumeric(cells, column) ? "--:|" : "---|"))}",
                    .. lines[1..],
                ]
            )
        );
    }

    public override void Show(Figure figure, string name, string caption)
    {
        string path = $"figures/{name}.{figureExtension}";
        Figures.Add(path, figure);
        Block($"![{Escape(string.Join("; ", figure.Charts.Select(chart => chart.Model.Title)))}]({path})");
        Block($"*{Escape(caption)}*");
    }

    public override void Listing(string title, string text) =>
        Block(
            $"<details><summary>{System.Net.WebUtility.HtmlEncode(title)}</summary>\n\n"
                + $"{string.Join('\n', text.TrimEnd().Split('\n').Select(line => ("    " + line).TrimEnd()))}\n\n"
                + "</details>"
        );

    public override string ToString() => content.ToString();

    private static string Escape(string text) => Markup().Replace(text, @"\$0");

    // An underscore inside a word, and < before a space, are not markup.
    [GeneratedRegex(@"[\\*|\[\]`$&~]|<(?! )|(?<!\w)_|_(?!\w)")]
    private static partial Regex Markup();

    private void Block(string markdown) => content.Append('\n').Append(markdown).Append('\n');
}
