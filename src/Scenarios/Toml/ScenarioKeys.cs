namespace HepBGpu.Scenarios.Toml;

/// <summary>The keys of a scenario's fixed tables.</summary>
internal static class ScenarioKeys
{
    public static readonly string[] Top =
    [
        "model",
        "base",
        "data",
        "grid",
        "parameters",
        "initial",
        "sweep",
        "output",
        "vaccination",
        "fit",
    ];
    public static readonly string[] Grid =
    [
        "age_max",
        "tau_max",
        "start",
        "years",
        "freeze",
        "tolerance",
        "profile_tolerance",
        "step",
    ];
    public static readonly string[] Output = ["every", "series", "profiles", "age_every", "define"];
    public static readonly string[] Sweep =
    [
        "design",
        "members",
        "seed",
        "file",
        "sheet",
        "columns",
        "decimal",
        "parameters",
    ];
    public static readonly string[] Vaccination =
    [
        "cost",
        "target",
        "budget",
        "efficacy",
        "youngest",
        "oldest",
        "from",
        "to",
        "pulses",
    ];

    /// <summary>The table that a key belongs in; empty for the top of the file.</summary>
    public static string? HomeOf(string key) =>
        key switch
        {
            _ when Top.Contains(key) => "",
            _ when Grid.Contains(key) => "grid",
            _ when Output.Contains(key) => "output",
            _ when Sweep.Contains(key) => "sweep",
            _ when Vaccination.Contains(key) => "vaccination",
            _ => null,
        };

    /// <summary>The key that cannot stand beside this one; empty if there is none.</summary>
    public static string ExcludedBy(string table, string key) =>
        (table, key) switch
        {
            ("grid", "step") => "tolerance",
            ("grid", "tolerance") => "step",
            ("vaccination", "target") => "budget",
            ("vaccination", "budget") => "target",
            _ => "",
        };
}
