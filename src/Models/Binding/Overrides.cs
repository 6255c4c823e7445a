using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

/// <summary>A value that a scenario gives a name.</summary>
internal sealed record NamedValue(NamePhrase Name, Phrase Value);

/// <summary>What a scenario changes in a model.</summary>
internal sealed record Overrides
{
    public IReadOnlyList<NamedValue> Parameters { get; init; } = [];
    public IReadOnlyList<NamePhrase> Swept { get; init; } = [];
    public IReadOnlyList<NamedValue> Outputs { get; init; } = [];
    public IReadOnlyList<NamedValue> Initial { get; init; } = [];

    /// <summary>
    /// Whether compartments left out of <see cref="Initial"/> start at zero, and not at the model's default.
    /// </summary>
    public bool ReplacesInitial { get; init; }
    public Extent Extent { get; init; } = Extent.Largest;

    /// <summary>The year whose rates hold throughout, if there is one.</summary>
    public double? FrozenAt { get; init; }

    /// <summary>The series that are to be kept. One that covers several strata is made, as their total.</summary>
    public IReadOnlyList<NamePhrase> Kept { get; init; } = [];

    /// <summary>Pulses of vaccination, by the compartments' full names.</summary>
    public IReadOnlyList<FlowSyntax> Flows { get; init; } = [];

    /// <summary>Names that a part of the scenario outside the model uses, such as a cost.</summary>
    public IReadOnlyList<string> UsedElsewhere { get; init; } = [];

    /// <summary>The same with every name in full. What is set for one level wins over what is set for all.</summary>
    public Overrides WrittenOut(Strata strata)
    {
        // A swept name that covers several levels becomes a parameter of the scenario's own, which they all take.
        IEnumerable<NamedValue> fromSweep = Swept
            .Where(name => strata.Openness(name.Name) > 0)
            .SelectMany(name =>
                strata
                    .Each(name)
                    .Where(one => !Parameters.Any(setting => setting.Name.Name == one.Name.Name))
                    .Select(one => new NamedValue(one.Name, name))
            );
        return this with
        {
            Parameters = [.. Each(Parameters), .. fromSweep],
            Initial = [.. Each(Initial)],
            Outputs = [.. Each(Outputs)],
        };

        IEnumerable<NamedValue> Each(IEnumerable<NamedValue> settings) =>
            settings
                .OrderByDescending(setting => strata.Openness(setting.Name.Name))
                .SelectMany(setting =>
                    strata
                        .Each(setting.Name)
                        .Select(one => new NamedValue(one.Name, strata.Expand(setting.Value, one.Levels)))
                );
    }
}
