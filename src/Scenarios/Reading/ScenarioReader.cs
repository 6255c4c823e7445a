using System.Text.RegularExpressions;
using HepBGpu.Core;
using HepBGpu.Models;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Coefficients;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Sweeps;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Files;

namespace HepBGpu.Scenarios.Reading;

/// <summary>Reads a scenario; docs/scenarios.md is the reference.</summary>
internal static class ScenarioReader
{
    public static Study Load(
        string path,
        IReadOnlyList<string> assignments,
        string? dataFolder = null,
        Action<string>? log = null
    ) => Open(path, assignments, dataFolder, log, texts: null).WithOwnMembers();

    /// <summary>Reads all but the members. <paramref name="texts"/> stand in for the files of those names.</summary>
    public static ScenarioDraft Open(
        string path,
        IReadOnlyList<string> assignments,
        string? dataFolder,
        Action<string>? log,
        IReadOnlyDictionary<string, string>? texts
    )
    {
        if (texts?.GetValueOrDefault(path) is string text)
        {
            return Read(TextFile.FromString(path, text, "scenario"), Files("", dataFolder, log, texts), assignments);
        }
        SourceText source = TextFile.Read(path, "scenario", out string hash);
        if (path.EndsWith(BuiltInModels.Extension, StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                $"{path}: this is a model, and a scenario is needed. "
                    + $"`hepb new {path} > scenario.toml` writes one for it."
            );
        }
        var files = Files(Path.GetDirectoryName(path) ?? "", dataFolder, log, texts);
        files.Note(Path.GetFileName(path), path, hash);
        return Read(source, files, assignments);
    }

    /// <summary>Paths in the text are relative to the current folder.</summary>
    public static Study Parse(
        string name,
        string text,
        IReadOnlyList<string> assignments,
        string? dataFolder = null,
        Action<string>? log = null
    ) => Read(TextFile.FromString(name, text, "scenario"), Files("", dataFolder, log), assignments).WithOwnMembers();

    /// <summary>A text that is, or will be, the file at this path.</summary>
    public static Study ParseAs(
        string path,
        string text,
        IReadOnlyList<string> assignments,
        string dataFolder,
        TableCache cache,
        Action<string>? log
    )
    {
        InputFiles files = Files(Path.GetDirectoryName(path) ?? "", dataFolder, log, cache: cache);
        files.Note(Path.GetFileName(path), path, TextFile.HashOf(text));
        return Read(TextFile.FromString(path, text, "scenario"), files, assignments).WithOwnMembers();
    }

    /// <summary>A scenario with other members, and with further values as [parameters] would give them.</summary>
    public static Study Extended(Study study, string parameters, Design design)
    {
        var files = new InputFiles(study.Paths) { Warn = study.Warn };
        NamedValue[] added =
        [
            .. new TomlReader(TextFile.FromString(study.Source.Name, parameters, "scenario"))
                .Read()
                .Settings.Select(setting => new NamedValue(
                    setting.Name,
                    ParameterReader.Read(setting, files, study.Grid.Length)
                )),
        ];
        IEnumerable<NamedValue> kept = study.Overrides.Parameters.Where(old =>
            !added.Any(one => one.Name.Name == old.Name.Name)
        );
        return study.Varying(design, study.Overrides with { Parameters = [.. kept, .. added] });
    }

    private static InputFiles Files(
        string folder,
        string? dataFolder,
        Action<string>? log,
        IReadOnlyDictionary<string, string>? texts = null,
        TableCache? cache = null
    ) =>
        new(new SearchPath(folder, dataFolder) { Texts = texts })
        {
            Warn = warning => log?.Invoke($"warning: {warning}"),
            Cache = cache,
        };

    private static ScenarioDraft Read(SourceText source, InputFiles files, IReadOnlyList<string> assignments)
    {
        Section root = Inheritance.Read(source, files);
        ModelSyntax syntax = ModelParser.Parse(FindModel(root.Require("model", "\"seicrv\""), files));
        WarnOfUnconvertedRates(syntax, files);
        foreach (string assignment in assignments)
        {
            root = Assignments.Apply(root, assignment, syntax);
        }
        if (root["data"] is Setting data)
        {
            files.LookIn(data);
        }
        root.Allow(ScenarioKeys.Top).Child("output").Allow(ScenarioKeys.Output);
        return new ScenarioDraft(source, assignments, files, root, syntax, ReadOverrides(root, syntax, files));
    }

    private static Overrides ReadOverrides(Section root, ModelSyntax syntax, InputFiles files)
    {
        (Section initial, Section parameters) = (root.Child("initial"), root.Child("parameters"));
        bool hasOwnInitial = root["initial"]?.Name.Location.Source.Name is not (null or Assignments.SourceName);
        var overrides = new Overrides
        {
            ReplacesInitial = hasOwnInitial || initial[InitialEquilibrium.Key] is not null,
            Parameters =
            [
                .. parameters.Settings.SelectMany(setting => MatrixEntries(setting, syntax) ?? []),
                .. Phrases(parameters.Settings.Where(setting => MatrixEntries(setting, syntax) is null)),
            ],
            Initial = [.. Phrases(initial.Settings.Where(setting => setting.Key != InitialEquilibrium.Key))],
            Outputs =
            [
                .. root.Child("output")
                    .Child("define")
                    .Settings.Select(setting => new NamedValue(setting.Name, setting.AsPhrase())),
            ],
        };
        overrides = VaccinationReader.AddPulses(root.Child("vaccination"), syntax, overrides);

        // A name that only a replaced value used is no misspelling. Setting it anew would still have no effect.
        List<Setting> replaced = [.. parameters.Overridden, .. initial.Overridden];
        IEnumerable<string> leftOver = replaced
            .SelectMany(ParameterReader.NamesIn)
            .Except(replaced.Select(setting => setting.Key));
        return overrides with { UsedElsewhere = [.. overrides.UsedElsewhere, .. leftOver] };

        IEnumerable<NamedValue> Phrases(IEnumerable<Setting> settings) =>
            settings.Select(setting => new NamedValue(setting.Name, ParameterReader.Read(setting, files, LengthOf)));

        // The grid proper waits for the sweep, which waits for these names.
        double LengthOf(Axis axis) =>
            GridReader.Read(root.Child("grid"), root.Child("output"), syntax, false).Length(axis);
    }

    /// <summary>
    /// A label converts nothing, so a model that has [1/day] and never "per day" may be 365 times too slow.
    /// </summary>
    private static void WarnOfUnconvertedRates(ModelSyntax syntax, InputFiles files)
    {
        foreach (string unit in (string[])["day", "week", "month"])
        {
            if (
                syntax.Parameters.FirstOrDefault(one => one.Label.Unit == $"1/{unit}") is Definition labelled
                && !Regex.IsMatch(syntax.Source.Text, $@"(?m)^[^#""\n]*\bper\s+{unit}\b")
            )
            {
                files.Warn(
                    Location.Printable(
                        $"{syntax.Source.Name}: '{labelled.Name.Name}' is labelled [1/{unit}], but a label "
                            + $"converts nothing and time is in years. Write 'per {unit}' after its value."
                    )
                );
            }
        }
    }

    /// <summary>The entries of a matrix over strata, if the setting gives its rows.</summary>
    private static IEnumerable<NamedValue>? MatrixEntries(Setting setting, ModelSyntax syntax) =>
        setting.Value is IReadOnlyList<Setting> rows && syntax.Strata.FindMatrix(setting.Key) is StrataMatrix matrix
            ? matrix
                .Entries(
                    [.. rows.Select(row => row.AsList().Select(cell => cell.AsPhrase()).ToList())],
                    setting.Location
                )
                .Select(entry => new NamedValue(entry.Name, syntax.Strata.Expand(entry.Value, entry.Own)))
            : null;

    private static SourceText FindModel(Setting setting, InputFiles files)
    {
        string name = setting.AsText();
        if (BuiltInModels.Find(name) is SourceText builtIn)
        {
            return builtIn;
        }
        if (
            !name.AsSpan().ContainsAny("./\\")
            && files.Paths.TextOf(name) is null
            && !File.Exists(files.Paths.Find(setting))
        )
        {
            throw setting.Error(
                $"unknown model '{name}'",
                $"{Spelling.Suggest(name, BuiltInModels.Names)} A model of your own is named by its path, "
                    + $"such as \"mine{BuiltInModels.Extension}\"."
            );
        }
        return files.ReadText(setting, "model");
    }
}
