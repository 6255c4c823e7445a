using HepBGpu.Core;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Inputs;

/// <summary>
/// Where the files that a scenario names are looked for: in <c>--data</c>, then in the scenario's own <c>data</c>, then
/// beside the scenario.
/// </summary>
/// <param name="Folder">The scenario's own folder.</param>
/// <param name="DataFolder">What <c>--data</c> gives.</param>
internal sealed record SearchPath(string Folder, string? DataFolder)
{
    public string? DataFolder { get; } =
        DataFolder is null || Directory.Exists(DataFolder)
            ? DataFolder
            : throw new InputException($"{DataFolder}: there is no such folder. Check the path given to --data.");

    /// <summary>
    /// The scenarios that this one is laid over, nearest first. The paths in each are relative to it.
    /// </summary>
    public IReadOnlyList<SourceText> Bases { get; init; } = [];

    /// <summary>The folder that the scenario's <c>data</c> names. It need not exist where --data stands in.</summary>
    public string? OwnData { get; private init; }

    /// <summary>Inputs that are in no file, by the names that stand for their paths.</summary>
    public IReadOnlyDictionary<string, string>? Texts { get; init; }

    private IEnumerable<string> DataFolders => new[] { DataFolder, OwnData }.OfType<string>();

    public SearchPath With(Setting data) => this with { OwnData = Path.Combine(FolderOf(data), NameOf(data)) };

    public string? TextOf(string name) => Texts?.GetValueOrDefault(name);

    public string Find(Setting setting)
    {
        string name = NameOf(setting);
        return DataFolders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists)
            ?? Path.Combine(FolderOf(setting), name);
    }

    /// <summary>The same, but blames the setting when there is no such file.</summary>
    public string Require(Setting setting)
    {
        string path = Find(setting);
        return File.Exists(path)
            ? path
            : throw setting.Error(
                $"there is no file '{path}'" + string.Concat(DataFolders.Select(folder => $", nor one in '{folder}'")),
                $"{TextFile.NearbyFile(path)} A path is relative to the scenario file, or to --data."
            );
    }

    private static string NameOf(Setting setting) =>
        setting.AsText().Replace('\\', '/') is { Length: > 0 } name && !name.Contains('\0', StringComparison.Ordinal)
            ? name
            : throw setting.Error($"'{setting.Key}' must be a path", "Give the file's name.");

    private string FolderOf(Setting setting) =>
        Bases.Contains(setting.Location.Source) ? Path.GetDirectoryName(setting.Location.Source.Name) ?? "" : Folder;
}
