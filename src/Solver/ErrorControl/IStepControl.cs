namespace HepBGpu.Solver.ErrorControl;

/// <summary>Decides which meshes a member is solved on, and when it is done. It keeps nothing between calls.</summary>
internal interface IStepControl
{
    /// <summary>Gives the trial its first mesh, or fails it.</summary>
    void Start(Trial trial, double[] parameters);

    /// <summary>Gives the trial another mesh, or a status. Returns whether the latest solution replaces the one that is kept.</summary>
    bool Judge(Trial trial, Comparison comparison);
}
