using HepBGpu.Core;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Reading;

/// <summary>Lays a scenario over the one that it names as its <c>base</c>.</summary>
internal static class Inheritance
{
    private const int MostBases = 16;

    /// <summary>The scenario's tables with those of its bases under them. </summary>
    public static Section Read(SourceText source, InputFiles files)
    {
        Section own = new TomlReader(source).Read().Allow(ScenarioKeys.Top);
        if (own["base"] is not Setting named)
        {
            return own;
        }
        if (files.Paths.Bases.Count == MostBases)
        {
            throw named.Error(
                $"the bases go round in a circle, or are more than {MostBases} deep",
                "Remove 'base' from the first scenario of the chain."
            );
        }
        Section merged = Read(files.ReadBase(named), files);
        foreach (Setting setting in own.Settings)
        {
            // A sweep is one design, so it is replaced whole.
            Setting? earlier = merged[setting.Key];
            merged = merged.With(
                setting is { Value: Section table, Key: not "sweep" } && earlier?.Value is Section under
                    ? earlier with
                    {
                        Value = under.OverriddenBy(table.Settings),
                    }
                    : setting
            );
        }
        return merged;
    }
}
