using HepBGpu.Core;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Files;

namespace HepBGpu.Scenarios.Inputs;

/// <summary>A file as the scenario names it, with its full path and SHA-256.</summary>
internal sealed record InputFile(string Name, string Path, string Hash);

/// <summary>Collects the files that are opened while a scenario is read, for the record in the results.</summary>
internal sealed class InputFiles(SearchPath paths, params IEnumerable<InputFile> known)
{
    private readonly List<InputFile> read = [.. known];

    public SearchPath Paths { get; private set; } = paths;
    public IReadOnlyList<InputFile> Read => [.. read];

    /// <summary>Told of what a file's reader leaves out or stands in for.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Without one, each table is streamed from its file.</summary>
    public TableCache? Cache { get; init; }

    /// <summary>Adds the folder that the scenario's <c>data</c> names to the search.</summary>
    public void LookIn(Setting data) => Paths = Paths.With(data);

    public SourceText ReadText(Setting name, string what)
    {
        if (Paths.TextOf(name.AsText()) is string given)
        {
            Note(name.AsText(), name.AsText(), TextFile.HashOf(given));
            return TextFile.FromString(name.AsText(), given, what);
        }
        string path = Paths.Require(name);
        SourceText text = TextFile.Read(path, what, out string hash);
        Note(name.AsText(), path, hash);
        return text;
    }

    public SourceText ReadBase(Setting name)
    {
        SourceText scenario = ReadText(name, "scenario");
        Paths = Paths with { Bases = [.. Paths.Bases, scenario] };
        return scenario;
    }

    public void Note(string name, string path, string hash)
    {
        var file = new InputFile(name, Path.GetFullPath(path), hash);
        if (!read.Contains(file))
        {
            read.Add(file);
        }
    }
}
