namespace HepBGpu.Solver.Steady;

/// <summary>How sure it is that a search found every endemic state; the later, the less.</summary>
internal enum Search
{
    /// <summary>There is one force of infection, and it was followed over its whole range.</summary>
    Complete,

    /// <summary>It began from many guesses, and the states that it found leave no gap, but a pair could be missing.</summary>
    FromGuesses,

    /// <summary>It broke off, or the states that it found imply another.</summary>
    Incomplete,

    /// <summary>In this kind of population, some states or all are not looked for.</summary>
    NotMade,
}
