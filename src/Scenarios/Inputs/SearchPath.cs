using HepBGpu.Core;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Inputs;

/// <summary>
/// Where the files that a scenario names are looked for: in the data folder first, then beside the scenario.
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

    public string Find(Setting setting)
    {
        string name = setting.AsText().Replace('\\', '/');
        if (name.Length == 0 || name.Contains('\0', StringComparison.Ordinal))
        {
            throw setting.Error($"'{setting.Key}' must be a path", "Give the file's name.");
        }
        if (DataFolder is not null && File.Exists(Path.Combine(DataFolder, name)))
        {
            return Path.Combine(DataFolder, name);
        }
        SourceText source = setting.Location.Source;
        return Path.Combine(Bases.Contains(source) ? Path.GetDirectoryName(source.Name) ?? "" : Folder, name);
    }

    /// <summary>The same, but blames the setting when there is no such file.</summary>
    public string Require(Setting setting)
    {
        string path = Find(setting);
        return File.Exists(path)
            ? path
            : throw setting.Error(
                $"there is no file '{path}'" + (DataFolder is null ? "" : $", nor one in '{DataFolder}'"),
                $"{TextFile.NearbyFile(path)} A path is relative to the scenario file, or to --data."
            );
    }
}
