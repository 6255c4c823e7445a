using System.CommandLine;
using System.Text;
using HepBGpu.Cli.Pages;
using HepBGpu.Cli.Papers;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Results.Files;

namespace HepBGpu.Cli.Commands;

internal static class ReproduceCommand
{
    private const string Title = "The papers, recomputed";
    private const string Markdown = "README.md";
    private const string Html = "index.html";

    private static readonly OrderedDictionary<string, Action<PaperScenarios, Page>> Papers = new()
    {
        ["sei"] = SeiPaper.Write,
        ["sei-vertical"] = VerticalPaper.Write,
        ["slicr"] = SlicrPaper.Write,
        ["seicrv"] = SeicrvPaper.Write,
        ["vaccination"] = VaccinationPaper.Write,
    };

    public static Command Create(Session session)
    {
        var command = new Command(
            "reproduce",
            "Recompute the papers' tables and figures, with a page that sets the printed figures beside them."
        );
        Option<string> output = command.With(
            new Option<string>("--output", "-o")
            {
                Description = "The folder to write into; it is made if need be.",
                HelpName = "DIR",
                Required = true,
            }
        );
        Option<string[]> only = command.With(
            new Option<string[]>("--paper") { Description = "Only this paper. May be repeated." }.AcceptOnlyFromAmong([
                .. Papers.Keys,
            ])
        );
        Option<string> format = command.With(
            new Option<string>("--format")
            {
                Description = "Of the figures.",
                DefaultValueFactory = _ => "svg",
            }.AcceptOnlyFromAmong("svg", "png")
        );
        Option<bool> force = command.WithForce();
        command.SetAction(parsed =>
        {
            using var folder = new PendingFolder(parsed.GetRequiredValue(output), parsed.GetValue(force));
            (PendingFile markdownFile, PendingFile htmlFile) = (folder.Claim(Markdown), folder.Claim(Html));
            var markdown = new MarkdownPage(Title, parsed.GetRequiredValue(format));
            var html = new HtmlPage(Title);
            var papers = new PaperScenarios(session.Cancellation);
            var pages = new PagePair(markdown, html);
            pages.Paragraph(
                $"Written by hepb reproduce, version {Product.Version}. A figure marked printed is copied from "
                    + "its paper, and every other is computed. The scenarios are in the folder scenarios. "
                    + "No paper gives its initial state, so trajectories start from an assumed one, "
                    + "and can match the papers' curves only in shape. "
                    + "The figures follow the papers' captions and descriptions, "
                    + "and were not compared with their images."
            );
            foreach (
                (string name, Action<PaperScenarios, Page> write) in Papers.Where(paper =>
                    parsed.GetValue(only) is not { Length: > 0 } chosen || chosen.Contains(paper.Key)
                )
            )
            {
                session.Error.WriteLine($"computing {name}");
                write(papers, pages);
            }

            // Every name is claimed before any file is replaced.
            (PendingFile File, string Path, Figure Figure)[] figures =
            [
                .. markdown.Figures.Select(figure => (folder.Claim(figure.Key), figure.Key, figure.Value)),
            ];
            (PendingFile, string)[] texts =
            [
                .. papers.Scenarios.Select(scenario => (folder.Claim($"scenarios/{scenario.Key}"), scenario.Value)),
                (htmlFile, html.ToString()),
                (markdownFile, markdown.ToString()),
            ];
            Array.ForEach(figures, figure => figure.Figure.Save(figure.File, figure.Path));
            foreach ((PendingFile file, string text) in texts)
            {
                file.Stream.Write(Encoding.UTF8.GetBytes(text));
                file.Publish();
            }
            session.Output.WriteLine($"{folder[Html]} and {Markdown}: {figures.Length} figures");
        });
        return command;
    }
}
