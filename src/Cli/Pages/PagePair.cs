using HepBGpu.Cli.Plotting;

namespace HepBGpu.Cli.Pages;

/// <summary>Writes the same to two pages.</summary>
internal sealed class PagePair(Page first, Page second) : Page
{
    private readonly List<Page> pages = [first, second];

    public override void Heading(string text) => pages.ForEach(page => page.Heading(text));

    public override void Subheading(string text) => pages.ForEach(page => page.Subheading(text));

    public override void Paragraph(string text) => pages.ForEach(page => page.Paragraph(text));

    public override void Table(params IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows];
        pages.ForEach(page => page.Table(cells));
    }

    public override void Show(Figure figure, string name, string caption) =>
        pages.ForEach(page => page.Show(figure, name, caption));

    public override void Listing(string title, string text) => pages.ForEach(page => page.Listing(title, text));
}
