using System.Globalization;
using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Cli.Commands;

/// <summary>Writes a scenario that runs as it stands and spells out every default of a model.</summary>
internal static class ScenarioTemplate
{
    private const int CommentColumn = 38;

    public static string For(string name, ModelSyntax syntax)
    {
        Model model = Binder.Bind(syntax, new Overrides());
        Definition[] parameters = [.. syntax.Parameters];
        Definition? swept = Array.Find(parameters, parameter => parameter.Value is NumberPhrase { Value: > 0 });
        double centre = (swept?.Value as NumberPhrase)?.Value ?? 1;
        double years = Default("years");
        TermSyntax[] initial = [.. syntax.Terms.Where(term => term.Kind == TermKind.Initial)];
        string[] lines =
        [
            $"# {Location.Printable(syntax.Title.Length > 0 ? syntax.Title : name)}",
            $"model = {Quote(name.Replace('\\', '/'))}",
            "",
            "[grid]",
            Line($"age_max = {Exact(Default("age_max"))}", "years; whoever reaches it leaves"),
            Line("start = 0", "calendar year of the first output"),
            $"years = {Exact(years)}",
            Line("tolerance = 1e-4", "largest error of a series, as a share of its peak; or a fixed `step`"),
            "",
            Line("[parameters]", "numbers, or expressions in a, tau, t and other parameters"),
            .. parameters.Select(parameter =>
                Line(
                    Assign(parameter.Name.Name, parameter.Value),
                    $"{parameter.Label.Description} [{parameter.Label.Unit}]".Trim()
                )
            ),
            "",
            Line("[initial]", "compartments left out start at zero"),
            .. initial.Select(term => Assign(term.Compartment.Name, term.Value)),
            "",
            "[output]",
            Line($"every = {Exact(years / Math.Ceiling(years))}", "years between outputs"),
            $"# series = [{string.Join(", ", model.Series.Select(series => Quote(series.Name)))}]",
            Line(
                $"# profiles = [0, {Exact(years)}]",
                "times of the age profiles; by default every output for one member, none for a sweep"
            ),
            "",
            "# For a sweep, remove the marks below.",
            "# [sweep]",
            Line("# design = \"sobol\"", "or grid, lhs, random; or table, with file = \"members.csv\""),
            "# members = 1024",
            "# seed = 1",
            "# [sweep.parameters]",
            $"# {Key(swept?.Name.Name ?? "name")} = {{ min = {Numbers.Show(centre / 2)}, "
                + $"max = {Numbers.Show(centre)} }}",
        ];
        return string.Join('\n', lines) + "\n";

        double Default(string key) => syntax.Grid.GetValueOrDefault(key)?.Value ?? 100;
    }

    /// <summary>An expression as it was written, on one line and without comments.</summary>
    public static string TextOf(Phrase phrase) =>
        string.Join(
            ' ',
            phrase
                .Location.Source.Text.Substring(phrase.Location.Offset, phrase.Location.Length)
                .Split('\n')
                .Select(line => line.Split('#')[0].Trim())
        );

    private static string Assign(string name, Phrase value) =>
        $"{Key(name)} = {(value is NumberPhrase number ? Exact(number.Value) : Quote(TextOf(value)))}";

    private static string Key(string name) => System.Text.Ascii.IsValid(name) ? name : Quote(name);

    private static string Exact(double value) => value.ToString("r", CultureInfo.InvariantCulture).ToLowerInvariant();

    private static string Quote(string text)
    {
        string escaped = Location
            .Printable(text)
            .Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }

    private static string Line(string code, string comment) =>
        $"{code.PadRight(CommentColumn)}  # {Location.Printable(comment)}";
}
