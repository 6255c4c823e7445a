using HepBGpu.Core;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Syntax;

internal enum DefinitionKind
{
    Parameter,
    Rate,
    Factor,
    Matrix,
    Probability,
    Let,
    Integral,
    Output,
}

/// <summary>Infections and vaccinations move people as any flow does; the mark is for the analyses.</summary>
internal enum FlowKind
{
    Flow,
    Infect,
    Vaccinate,
}

/// <summary>When a flow moves people: all the time at a rate, or a share of them at one moment.</summary>
internal enum FlowTiming
{
    Always,
    Birth,
    Age,
    Tau,
    Time,
}

internal enum TermKind
{
    Birth,
    Source,
    Grow,
    Initial,
}

/// <summary>One over both age and tau has the axis of age, and records tau as well.</summary>
internal sealed record CompartmentSyntax(NamePhrase Name, Axis Axis, Label Label, bool AlsoTau = false);

internal sealed record Definition(DefinitionKind Kind, NamePhrase Name, Phrase Value, Label Label)
{
    /// <summary>Whether a scenario may set or sweep it.</summary>
    public bool IsParameter => Kind <= DefinitionKind.Probability;
}

/// <summary>A flow as written. One without a target leaves the model.</summary>
internal sealed record FlowSyntax(FlowKind Kind, NamePhrase From, NamePhrase? To, Phrase Rate)
{
    /// <summary>Unless this is <see cref="FlowTiming.Always"/>, the rate is a share.</summary>
    public FlowTiming Timing { get; init; }

    /// <summary>The age, time since entry or calendar time of a pulse.</summary>
    public Phrase? When { get; init; }
    public bool Restart { get; init; }
    public Phrase? Spread { get; init; }

    /// <summary>The doses that a vaccination uses for each person, whether or not they move.</summary>
    public Phrase? Doses { get; init; }

    /// <summary>What expressions call the number who take it.</summary>
    public NamePhrase? Name { get; init; }
}

/// <summary>The number a year who take any of some flows.</summary>
internal sealed record FluxPhrase(IReadOnlyList<FlowSyntax> Flows, Location Location) : Phrase(Location);

internal sealed record TermSyntax(TermKind Kind, NamePhrase Compartment, Phrase Value);

/// <summary>A parsed model file, with its strata written out. Its grid has defaults for a scenario's.</summary>
internal sealed record ModelSyntax(
    SourceText Source,
    string Title,
    Strata Strata,
    IReadOnlyList<CompartmentSyntax> Compartments,
    IReadOnlyList<Definition> Definitions,
    IReadOnlyList<FlowSyntax> Flows,
    IReadOnlyList<TermSyntax> Terms,
    IReadOnlyDictionary<string, NumberPhrase> Grid
)
{
    /// <summary>What a scenario may set or sweep.</summary>
    public IEnumerable<Definition> Parameters => Definitions.Where(definition => definition.IsParameter);
}
