namespace HepBGpu.Solver.ErrorControl;

/// <summary>Decides from a member's solutions whether it is done.</summary>
internal interface IStepControl
{
    void Start(Refinement refinement);

    /// <summary>Takes a solution that reached the end, and says whether it is to be kept.</summary>
    bool Assess(Refinement refinement, SolutionChange change);

    /// <summary>Takes the news that the member did not reach the end.</summary>
    void Fail(Refinement refinement, bool isFinite);
}
