using System.Numerics;
using System.Runtime.CompilerServices;
using HepBGpu.Solver.Numerics;
using static HepBGpu.Solver.Steady.Element;

namespace HepBGpu.Solver.Steady;

/// <summary>What an axis's block computed at each stage of each element.</summary>
internal sealed class StageValues(int elements, int length)
{
    public double[] Data { get; } = GC.AllocateUninitializedArray<double>(Math.Max(1, elements) * Stages * length);

    public int Offset(int element, int stage) => (element * Stages + stage) * length;

    /// <summary>The matrix of d/da + λ - J over one element, by compartment and then by stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill<T>(DenseMatrix<T> matrix, SubsystemEntries entries, int element, double width, T lambda)
        where T : struct, INumberBase<T>
    {
        Array.Clear(matrix.Entries);
        double inverse = 1 / width;
        for (int first = 0; first < matrix.Size; first += Stages)
        {
            for (int stage = 0; stage < Stages; stage++)
            {
                for (int other = 0; other < Stages; other++)
                {
                    matrix[first + stage, first + other] = T.CreateTruncating(Slopes[stage * Stages + other] * inverse);
                }
                matrix[first + stage, first + stage] += lambda;
            }
        }
        foreach (BlockEntry entry in entries.LocalByLocal)
        {
            for (int stage = 0; stage < Stages; stage++)
            {
                matrix[entry.Row * Stages + stage, entry.Column * Stages + stage] -= T.CreateTruncating(
                    Data[Offset(element, stage) + entry.Output]
                );
            }
        }
    }
}
