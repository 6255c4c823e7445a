using HepBGpu.Core;

namespace HepBGpu.Results;

/// <summary>What a results file says of how it was made: enough to run it again.</summary>
internal sealed record Provenance
{
    /// <summary>The scenario's file, for messages.</summary>
    public required string ScenarioName { get; init; }

    public required string ScenarioText { get; init; }

    /// <summary>The texts of the scenarios that it is laid over, nearest first.</summary>
    public required IReadOnlyList<string> Bases { get; init; }

    public required string ModelName { get; init; }
    public required string ModelText { get; init; }

    /// <summary>As <c>--set</c> spells them.</summary>
    public required IReadOnlyList<string> Settings { get; init; }

    /// <summary>An <see cref="InputLine"/> for each file that was read.</summary>
    public required IReadOnlyList<string> Inputs { get; init; }

    /// <summary>Null where the step is fixed.</summary>
    public required double? Tolerance { get; init; }

    public required bool IsSingle { get; init; }

    /// <summary>As <c>--shard</c> spells it; null for a whole sweep.</summary>
    public string? Shard { get; init; }

    public string Precision => IsSingle ? "f32" : "f64";

    public Origin Origin
    {
        get
        {
            OrderedDictionary<string, string> texts = Attributes();
            texts[AttributeNames.Shard] = Shard ?? "";
            return Origin.Of(name => texts[name]);
        }
    }

    /// <summary>As <c>sha256sum</c> lists a file.</summary>
    public static string InputLine(string name, string hash) => $"{hash}  {name}";

    /// <summary>The attributes that hold text, in the order of writing.</summary>
    public OrderedDictionary<string, string> Attributes()
    {
        OrderedDictionary<string, string> texts = new()
        {
            [AttributeNames.ProgramVersion] = Product.Version,
            [AttributeNames.Precision] = Precision,
            ["model"] = ModelName,
            [AttributeNames.ModelText] = ModelText,
            [AttributeNames.Scenario] = ScenarioText,
            [AttributeNames.Settings] = Lines(Settings),
            [AttributeNames.Inputs] = Lines(Inputs),
        };
        for (int index = 0; index < Bases.Count; index++)
        {
            texts[$"base_scenario_{index + 1}"] = Bases[index] + "\n";
        }
        return texts;
    }

    /// <summary>Never empty, since some readers of HDF5 fail on an empty string.</summary>
    private static string Lines(IEnumerable<string> lines) => string.Join('\n', lines) + "\n";
}
