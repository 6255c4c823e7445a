using HepBGpu.Models.Binding;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver;

/// <summary>Where things lie in one member's output: the recorded series by time, then the profiles by time.</summary>
internal sealed class OutputLayout(Grid grid, CellProgram program)
{
    public int Length { get; } = (int)DiscreteProblem.OutputLength(grid, program);

    /// <summary>
    /// The numbers at each time: the kept series, then the compartments' totals that are not among them.
    /// </summary>
    public int Recorded { get; } = program.Recorded.Length;

    /// <summary>Which of those are the totals of compartments.</summary>
    public IReadOnlyList<int> TotalSlots => program.TotalSlots;

    /// <summary>The compartments whose profiles are kept.</summary>
    public IReadOnlyList<Compartment> Profiled { get; } =
        grid.KeepsProfiles ? program.Compartments[program.Unstructured..] : [];

    public void CopySeries(ReadOnlySpan<double> output, int series, Span<double> target)
    {
        for (int time = 0, outputs = grid.Outputs; time < outputs; time++)
        {
            target[time] = output[time * Recorded + series];
        }
    }

    /// <summary>Copies the profiles of one of <see cref="Profiled"/>, time by time.</summary>
    public void CopyProfiles(ReadOnlySpan<double> output, int compartment, Span<double> target)
    {
        int ages = grid.ProfileAges;
        ReadOnlySpan<double> profiles = output[(grid.Outputs * Recorded)..];
        for (int time = 0; time < grid.ProfileOutputs.Length; time++)
        {
            profiles.Slice((time * Profiled.Count + compartment) * ages, ages).CopyTo(target[(time * ages)..]);
        }
    }
}
