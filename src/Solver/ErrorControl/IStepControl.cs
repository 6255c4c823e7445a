namespace HepBGpu.Solver.ErrorControl;

/// <summary>Decides which meshes a member is solved on, and when it is done. It keeps nothing between calls.</summary>
internal interface IStepControl
{
    /// <summary>Gives the member its first mesh, or fails it.</summary>
    void Start(Refinement refinement, double[] parameters);

    /// <summary>
    /// Gives the member another mesh, or a status. Returns whether the latest solution replaces the one that is kept.
    /// </summary>
    bool Assess(Refinement refinement, SolutionChange change);
}
