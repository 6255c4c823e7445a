using System.Numerics;
using System.Runtime.CompilerServices;
using HepBGpu.Solver.Numerics;
using static HepBGpu.Solver.Steady.Element;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// The characteristic matrix Δ(λ) at the state last marched. A disturbance of the globals that grows as exp(λt) exists where
/// Δ(λ) is singular, and Δ(0) is the Jacobian of the steady-state equations.
/// </summary>
internal static class Characteristic
{
    /// <summary>Null where the mesh cannot follow the disturbance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Dense<T>? At<T>(March march, Part part, T lambda)
        where T : struct, INumberBase<T>
    {
        var delta = new Dense<T>(part.Globals.Length);
        for (int row = 0; row < delta.Size; row++)
        {
            delta[row, row] = march.Problem.IsIntegral(part.Globals[row]) ? T.One : lambda;
        }
        foreach (Entry entry in part.Unstructured.GlobalByGlobal)
        {
            delta[entry.Row, entry.Column] -= T.CreateTruncating(march.Boundary[entry.Output]);
        }
        for (int axis = 0; axis < march.Records.Length; axis++)
        {
            if (!Follow(march, part, axis, lambda, delta))
            {
                return null;
            }
        }
        foreach (Pool pool in march.Pools)
        {
            for (int column = 0, row = Array.IndexOf(part.Globals, pool.Row); column < delta.Size && row >= 0; column++)
            {
                delta[row, column] = pool.Variables.Contains(part.Globals[column]) ? T.One : T.Zero;
            }
        }
        return delta;
    }

    /// <summary>The fastest growth of a compartment by itself across any element, as an exponent. The method fails near 3.</summary>
    public static double SteepestGrowth(March march, Part part, double lambda)
    {
        double steepest = 0;
        for (int axis = 0; axis < march.Records.Length; axis++)
        {
            Entry[] own = Array.FindAll(part.Along[axis].LocalByLocal, entry => entry.Row == entry.Column);
            for (int element = 0; element < march.Mesh.Length; element++)
            {
                double rate = own.Length < part.Locals[axis].Length ? 0 : double.NegativeInfinity;
                foreach (Entry entry in march.Mesh[element].Pulses is null ? own : [])
                {
                    rate = Math.Max(rate, march.Records[axis].Data[march.Records[axis].Offset(element, 1) + entry.Output]);
                }
                steepest = double.IsFinite(rate) ? Math.Max(steepest, (rate - lambda) * march.Mesh[element].Width) : steepest;
            }
        }
        return steepest;
    }

    /// <summary>Takes a unit disturbance of each global along an axis, and subtracts from Δ what it does to the integrals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Follow<T>(March march, Part part, int axis, T lambda, Dense<T> delta)
        where T : struct, INumberBase<T>
    {
        (Records records, Slice along) = (march.Records[axis], part.Along[axis]);
        int size = part.Locals[axis].Length * Stages;
        var matrix = new Dense<T>(size);

        // By global, then as the matrix's rows. The last stage is the start of the next element.
        T[] all = new T[delta.Size * size];
        bool[] reaches = new bool[delta.Size];
        foreach (Entry entry in part.Inflow[axis].LocalByGlobal)
        {
            all[entry.Column * size + entry.Row * Stages + Stages - 1] = T.CreateTruncating(march.Boundary[entry.Output]);
        }
        foreach (Entry entry in (Entry[])[.. part.Inflow[axis].LocalByGlobal, .. along.LocalByGlobal, .. part.Jump[axis].LocalByGlobal])
        {
            reaches[entry.Column] = true;
        }
        bool anyReaches = reaches.Contains(true);

        for (int element = 0; element < march.Mesh.Length; element++)
        {
            double width = march.Mesh[element].Width;
            if (march.Mesh[element].Pulses is not null)
            {
                Strike(part.Jump[axis], records.Data.AsSpan(records.Offset(element, 0)), all, size, delta);
                continue;
            }
            if (anyReaches)
            {
                records.Fill(matrix, along, element, width, lambda);
                if (!matrix.Factor())
                {
                    return false;
                }
            }
            for (int stage = 0; stage < Stages; stage++)
            {
                T carry = T.CreateTruncating((Slopes[stage * Stages] + Slopes[stage * Stages + 1] + Slopes[stage * Stages + 2]) / width);
                for (int first = 0; first < all.Length; first += Stages)
                {
                    all[first + stage] = carry * all[first + Stages - 1];
                }
                foreach (Entry entry in along.LocalByGlobal)
                {
                    all[entry.Column * size + entry.Row * Stages + stage] += T.CreateTruncating(records.Data[records.Offset(element, stage) + entry.Output]);
                }
            }
            for (int column = 0; column < delta.Size; column++)
            {
                if (reaches[column])
                {
                    matrix.Solve(all.AsSpan(column * size, size));
                }
            }
            for (int stage = 0; stage < Stages; stage++)
            {
                Integrate(along, records.Data.AsSpan(records.Offset(element, stage)), width * Weights[stage], all.AsSpan(Math.Min(stage, all.Length)), size, delta);
            }
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Integrate<T>(Slice slice, ReadOnlySpan<double> record, double weight, ReadOnlySpan<T> values, int size, Dense<T> delta)
        where T : struct, INumberBase<T>
    {
        foreach (Entry entry in slice.GlobalByGlobal)
        {
            delta[entry.Row, entry.Column] -= T.CreateTruncating(weight * record[entry.Output]);
        }
        foreach (Entry entry in slice.GlobalByLocal)
        {
            T slope = T.CreateTruncating(weight * record[entry.Output]);
            for (int column = 0; column < delta.Size; column++)
            {
                delta[entry.Row, column] -= slope * values[column * size + entry.Column * Stages];
            }
        }
    }

    private static void Strike<T>(Slice slice, ReadOnlySpan<double> record, T[] all, int size, Dense<T> delta)
        where T : struct, INumberBase<T>
    {
        const int Last = Stages - 1;
        T[] before = [.. all];
        Integrate(slice, record, 1, before.AsSpan(Math.Min(Last, all.Length)), size, delta);
        foreach (Entry entry in slice.LocalByGlobal)
        {
            all[entry.Column * size + entry.Row * Stages + Last] += T.CreateTruncating(record[entry.Output]);
        }
        foreach (Entry entry in slice.LocalByLocal)
        {
            for (int first = Last; first < all.Length; first += size)
            {
                all[first + entry.Row * Stages] += T.CreateTruncating(record[entry.Output]) * before[first + entry.Column * Stages];
            }
        }
    }
}
