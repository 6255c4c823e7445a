using HepBGpu.Core;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios;

internal enum EquilibriumKind
{
    /// <summary>The stable endemic state with the most infection, or else the disease-free one.</summary>
    Stable,

    /// <summary>The endemic state with the most infection.</summary>
    Endemic,
    Free,

    /// <summary>An endemic state by its number, from 1, by rising infection.</summary>
    Numbered,
}

/// <summary>The steady state that [initial] asks a run to start from.</summary>
internal sealed record InitialEquilibrium(EquilibriumKind Kind, int Number, Location Location)
{
    public const string Key = "equilibrium";

    public static InitialEquilibrium? Of(Study study) =>
        study.Root.Child("initial")[Key] switch
        {
            null => null,
            { Value: double } number => new(EquilibriumKind.Numbered, (int)number.AsWhole(1, 100), number.Location),
            Setting word => new(
                Enum.Parse<EquilibriumKind>(word.AsChoice("stable", "endemic", "free"), ignoreCase: true),
                0,
                word.Location
            ),
        };
}
