using System.Runtime.CompilerServices;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.ErrorControl;

/// <summary>
/// Measures a solution against the one before it. Every figure is a share of the peak of what it measures.
/// </summary>
internal sealed class SolutionChange(Grid grid, CellProgram program, int series)
{
    public bool IsFinite { get; private set; }

    /// <summary>The largest change over time, by series.</summary>
    public double[] Differences { get; } = new double[series];
    public double ProfileDifference { get; private set; }

    /// <summary>How far below zero any compartment's total or profile goes.</summary>
    public double Undershoot { get; private set; }

    public void Measure(ReadOnlySpan<double> earlier, ReadOnlySpan<double> latest)
    {
        (IsFinite, Undershoot, ProfileDifference) = (true, 0, 0);
        int recorded = program.Recorded.Length;
        int structured = program.Compartments.Count - program.Unstructured;
        for (int slot = 0; slot < recorded; slot++)
        {
            (double difference, double undershoot) = Scan(earlier, latest, slot, grid.Outputs, recorded, 1);
            Undershoot = program.TotalSlots.Contains(slot) ? Math.Max(Undershoot, undershoot) : Undershoot;
            if (slot < Differences.Length)
            {
                Differences[slot] = difference;
            }
        }
        for (int compartment = 0; compartment < structured && grid.KeepsProfiles; compartment++)
        {
            int ages = grid.ProfileAges;
            int first = grid.Outputs * recorded + compartment * ages;
            (double difference, double undershoot) = Scan(
                earlier,
                latest,
                first,
                grid.ProfileOutputs.Length,
                structured * ages,
                ages
            );
            ProfileDifference = Math.Max(ProfileDifference, difference);
            Undershoot = Math.Max(Undershoot, undershoot);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Difference, double Undershoot) Scan(
        ReadOnlySpan<double> earlier,
        ReadOnlySpan<double> latest,
        int first,
        int rows,
        int stride,
        int length
    )
    {
        double least = 0;
        double most = 0;
        double change = 0;
        double zeroIfFinite = 0;
        for (int row = 0; row < rows; row++, first += stride)
        {
            for (int index = first; index < first + length; index++)
            {
                double value = latest[index];
                (least, most) = (double.MinNative(least, value), double.MaxNative(most, value));
                change = double.MaxNative(change, Math.Abs(value - earlier[index]));
                zeroIfFinite += value - value;
            }
        }
        IsFinite &= zeroIfFinite == 0;
        double peak = Math.Max(most, -least);
        return peak > 0 ? (change / peak, -least / peak) : (change > 0 ? 1 : 0, 0);
    }
}
