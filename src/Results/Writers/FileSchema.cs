using HepBGpu.Core;

namespace HepBGpu.Results.Writers;

/// <summary>A swept parameter, a series or a compartment, as a file names and labels it.</summary>
/// <param name="Name">The user's name for it.</param>
/// <param name="Label">Its unit and meaning.</param>
/// <param name="Dimension">
/// For a compartment's profiles: <see cref="DatasetNames.Age"/> or <see cref="DatasetNames.Tau"/>.
/// </param>
internal sealed record Quantity(string Name, Label Label, string Dimension = DatasetNames.Age);

/// <summary>What a file holds for each member, and what made it.</summary>
/// <param name="Provenance">The inputs.</param>
/// <param name="Members">How many rows there are.</param>
/// <param name="Parameters">The swept parameters.</param>
/// <param name="Series">The series that are kept.</param>
/// <param name="Profiles">The compartments whose profiles are kept.</param>
/// <param name="Ages">Where along their axes.</param>
internal sealed record FileSchema(
    Provenance Provenance,
    long Members,
    IReadOnlyList<Quantity> Parameters,
    IReadOnlyList<Quantity> Series,
    IReadOnlyList<Quantity> Profiles,
    double[] Ages
)
{
    /// <summary>For a run: where the profiles over tau are, which has as many points but a length of its own.</summary>
    public double[] Taus { get; init; } = Ages;

    /// <summary>For a run: the calendar times of the series.</summary>
    public double[] Times { get; init; } = [];

    /// <summary>For a run: the calendar times of the profiles.</summary>
    public double[] ProfileTimes { get; init; } = [];

    /// <summary>The dimensions that the profiles run along.</summary>
    public IEnumerable<string> ProfileDimensions => Profiles.Select(profile => profile.Dimension).Distinct();
}
