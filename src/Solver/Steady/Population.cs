namespace HepBGpu.Solver.Steady;

/// <summary>What an analysis takes the population to be. See docs/analysis.md.</summary>
internal enum Population
{
    /// <summary>It settles to one size, or a closed one keeps its own.</summary>
    Steady,

    /// <summary>Only proportions matter, and they settle: the stable age distribution, with a total of one.</summary>
    Proportions,

    /// <summary>The stable age distribution at the initial size, on which infection depends.</summary>
    InitialSize,

    /// <summary>Groups whose births match their deaths while there is no disease, each at its initial size.</summary>
    InitialGroups,

    /// <summary>There are no births, and infection meets the initial population.</summary>
    Outbreak,
}
