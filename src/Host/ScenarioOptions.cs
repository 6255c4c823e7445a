namespace HepBGpu;

/// <summary>What the command line's <c>--set</c> and <c>--data</c> do to a scenario.</summary>
public sealed class ScenarioOptions
{
    /// <summary>Overrides such as <c>contact=0.4</c> or <c>grid.years=50</c>.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];

    /// <summary>A folder where the files that the scenario names are looked up first.</summary>
    public string? DataDirectory { get; init; }

    /// <summary>Given warnings about the scenario's tables, such as a filter that keeps no row.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>Scenarios, models and tables that are in no file, by the names that stand for their paths.</summary>
    internal IReadOnlyDictionary<string, string>? Texts { get; init; }
}
