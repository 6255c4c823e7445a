using System.Net;
using System.Text;
using HepBGpu.Cli.Plotting;

namespace HepBGpu.Cli.Pages;

/// <summary>One file that needs no other, and runs no script.</summary>
internal sealed class HtmlPage(string title) : Page
{
    private readonly StringBuilder body = new();
    private readonly List<string> headings = [];

    public override void Heading(string text)
    {
        headings.Add(text);
        body.Append(Tag("h2", text, $" id=\"part-{headings.Count}\"")).Append('\n');
    }

    public override void Subheading(string text) => body.Append(Tag("h3", text)).Append('\n');

    public override void Paragraph(string text) => body.Append(Tag("p", text)).Append('\n');

    public void Warning(string text) => body.Append(Tag("p", text, " class=\"warning\"")).Append('\n');

    /// <summary>To files beside the page.</summary>
    public void Links(params IEnumerable<string> files) =>
        body.Append("<nav>").AppendJoin(' ', files.Select(file => Link(file, file))).Append("</nav>\n");

    public override void Table(params IEnumerable<string[]> rows) => LinkedTable([], rows);

    /// <summary>The first cell of each row below the headings leads to a file beside the page.</summary>
    public void LinkedTable(string[] files, IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows];
        string[] classes = [.. cells[0].Select((_, column) => IsNumeric(cells, column) ? " class=\"number\"" : "")];
        body.Append("<div class=\"table\"><table>\n");
        foreach ((int index, string[] row) in cells.Index())
        {
            string Cell(string text, int column) =>
                column == 0 && index > 0 && index <= files.Length
                    ? $"<td>{Link(text, files[index - 1])}</td>"
                    : Tag(index == 0 ? "th" : "td", text, classes[column]);
            body.Append("<tr>").AppendJoin("", row.Select(Cell)).Append("</tr>\n");
        }
        body.Append("</table></div>\n");
    }

    // Each chart stands alone, so that they flow to the window's width.
    public override void Show(Figure figure, string name, string caption) =>
        body.Append("<figure><div>")
            .AppendJoin('\n', figure.Charts.Select(chart => new Figure(chart) { Panel = figure.Panel }.ToSvg()))
            .Append("</div>")
            .Append(Tag("figcaption", caption))
            .Append("</figure>\n");

    public override void Listing(string title, string text) =>
        body.Append("<details>").Append(Tag("summary", title)).Append(Tag("pre", text)).Append("</details>\n");

    public override string ToString()
    {
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("page.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            {Tag("title", title)}
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            {Tag("h1", title)}
            <nav>{string.Join(
                ' ',
                headings.Select((heading, index) => Tag("a", heading, $" href=\"#part-{index + 1}\""))
            )}</nav>
            {body}</body>
            </html>

            """;
    }

    private static string Link(string text, string file) => Tag("a", text, $" href=\"{Uri.EscapeDataString(file)}\"");

    private static string Tag(string name, string text, string attributes = "") =>
        $"<{name}{attributes}>{WebUtility.HtmlEncode(text)}</{name}>";
}
