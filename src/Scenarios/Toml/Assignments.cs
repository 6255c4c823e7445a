using HepBGpu.Core;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Scenarios.Toml;

/// <summary>Applies <c>NAME=VALUE</c> overrides to a scenario as it was read.</summary>
internal static class Assignments
{
    public const string SourceName = "--set";

    /// <param name="root">The scenario.</param>
    /// <param name="assignment">The override. A bare name is a parameter, or else a key of a fixed table.</param>
    /// <param name="model">The model, whose parameters take a bare name first.</param>
    public static Section Apply(Section root, string assignment, ModelSyntax model)
    {
        SourceText source = TextFile.FromString(SourceName, assignment, "setting");
        int equals = source.Text.IndexOf('=', StringComparison.Ordinal);
        string[] path = [.. source.Text[..Math.Max(0, equals)].Split('.', StringSplitOptions.TrimEntries)];
        if (path.Contains("") || source.Text[(equals + 1)..].Trim().Length == 0)
        {
            throw source
                .At(0, source.Text.Length)
                .Error("expected NAME=VALUE", "For example: --set contact=0.4, or --set grid.years=50");
        }

        string key = path[^1];
        var name = new NamePhrase(key, source.At(0, equals));
        bool isParameter =
            model.Definitions.Any(definition => definition.Name.Name == key)
            || model.Strata.Names.Contains(key)
            || root.Child("parameters")[key] is not null;
        if (path is ["model" or "base"] && !isParameter)
        {
            throw name.Location.Error(
                $"the {key} cannot be changed from the command line",
                $"Edit '{key}' in the scenario."
            );
        }
        string[] parents = path.Length > 1 ? path[..^1] : HomeOf(key, isParameter);

        // Sections do not change, so each one on the path is made anew, from the innermost outwards.
        Stack<(Section Parent, Setting Child)> trail = [];
        Section section = root;
        foreach (string parent in parents)
        {
            Setting child = section[parent]
                ?? new Setting(
                    name with
                    {
                        Name = parent,
                    },
                    new Section(section.TitleOf(parent), name.Location),
                    name.Location
                );
            trail.Push((section, child));
            section = child.AsSection();
        }
        return trail.Aggregate(section.OverriddenBy(ValueOf(source, name, equals + 1)), (inner, step) =>
            step.Parent.With(step.Child with { Value = inner })
        );
    }

    /// <summary>Released commands may set a tau_max or freeze of their own, so the grid's need their full paths.</summary>
    private static string[] HomeOf(string key, bool isParameter) =>
        !isParameter && key is not ("tau_max" or "freeze") && ScenarioKeys.HomeOf(key) is string home
            ? home.Split('.', StringSplitOptions.RemoveEmptyEntries)
            : ["parameters"];

    /// <summary>
    /// A TOML value where it is one; otherwise the text, so that an expression needs no quotes of its own.
    /// </summary>
    private static Setting ValueOf(SourceText source, NamePhrase name, int start)
    {
        try
        {
            Setting setting = new TomlReader(source).Read().Settings.First();
            while (setting.Location.Offset < start)
            {
                setting = setting.AsSection().Settings.First();
            }
            return setting;
        }
        catch (InputException)
        {
            return new Setting(name, source.Text[start..].Trim(), source.At(start, source.Text.Length - start));
        }
    }
}
