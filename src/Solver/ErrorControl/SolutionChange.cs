using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Scheme;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver.ErrorControl;

/// <summary>
/// Measures a solution against the one before it. Every figure is a share of the peak of what it measures.
/// </summary>
internal sealed class SolutionChange(Grid grid, int series, int profiled, int compartments)
{
    public bool IsFinite { get; private set; }

    /// <summary>The largest change of any series, and of any profile.</summary>
    public double Difference { get; private set; }
    public double ProfileDifference { get; private set; }

    /// <summary>How far below zero any compartment's total goes, and any profile.</summary>
    public double Undershoot { get; private set; }
    public double ProfileUndershoot { get; private set; }
    public double Steps { get; private set; }

    /// <summary>About how many updates of a compartment on an element the solution took.</summary>
    public double Work { get; private set; }

    /// <summary>
    /// Whether a jump may lie inside an element or a step, so that the error falls slowly and unevenly.
    /// </summary>
    public bool IsRough { get; private set; }

    /// <param name="earlier">Series and profiles.</param>
    /// <param name="output">The kernel's, with its head.</param>
    /// <param name="isRough">See <see cref="IsRough"/>.</param>
    /// <param name="elements">On the first mesh.</param>
    public void Measure(ReadOnlySpan<double> earlier, ReadOnlySpan<double> output, bool isRough, int elements)
    {
        (IsFinite, IsRough, Difference, ProfileDifference, ProfileUndershoot) = (true, isRough, 0, 0, 0);
        (Undershoot, Steps) = (output[MemberOutput.Undershoot], output[MemberOutput.Steps]);
        Work = Steps * elements * compartments;
        ReadOnlySpan<double> latest = output[MemberOutput.Series..];
        for (int slot = 0; slot < series; slot++)
        {
            Difference = Math.Max(Difference, ScanSeries(earlier[slot..], latest[slot..]));
        }
        for (int compartment = 0, ages = grid.ProfileAges; compartment < profiled; compartment++)
        {
            int first = Samples.Count(grid) * series + compartment * ages;
            (double difference, double undershoot) = ScanProfiles(
                earlier,
                latest,
                first,
                grid.ProfileOutputs.Length,
                profiled * ages,
                ages
            );
            ProfileDifference = Math.Max(ProfileDifference, difference);
            ProfileUndershoot = Math.Max(ProfileUndershoot, undershoot);
        }
    }

    /// <summary>A sample between outputs may be on a peak that they miss, or undefined where they are not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ScanSeries(ReadOnlySpan<double> earlier, ReadOnlySpan<double> latest)
    {
        (double peak, double change, double peakBetween, double changeBetween, double zeroIfFinite) = (0, 0, 0, 0, 0);
        int stride = Samples.PerOutput(grid) * series;
        for (int index = 0, end = grid.Outputs * stride; index < end; index += stride)
        {
            double value = latest[index];
            peak = double.MaxNative(peak, Math.Abs(value));
            change = double.MaxNative(change, Math.Abs(value - earlier[index]));
            zeroIfFinite += value - value;
            if (
                index > 0
                && Math.Abs(latest[index - series] - earlier[index - series]) is < double.MaxValue and double between
            )
            {
                peakBetween = double.MaxNative(peakBetween, Math.Abs(latest[index - series]));
                changeBetween = double.MaxNative(changeBetween, between);
            }
        }
        IsFinite &= zeroIfFinite == 0;
        return peak > 0 ? Math.Max(change / peak, changeBetween / Math.Max(peak, peakBetween)) : (change > 0 ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Difference, double Undershoot) ScanProfiles(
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
