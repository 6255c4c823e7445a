using System.Numerics;
using System.Runtime.CompilerServices;
using HepBGpu.Solver.Numerics;
using static HepBGpu.Solver.Steady.Element;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// The characteristic matrix Δ(λ) at the state last integrated. A disturbance of the globals that grows as exp(λt)
/// exists where Δ(λ) is singular, and Δ(0) is the Jacobian of the steady-state equations.
/// </summary>
internal static class CharacteristicMatrix
{
    private const int Last = Stages - 1;

    /// <summary>Null where the mesh cannot follow the disturbance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static DenseMatrix<T>? At<T>(AgeIntegrator integrator, Subsystem subsystem, T lambda)
        where T : struct, INumberBase<T>
    {
        var delta = new DenseMatrix<T>(subsystem.Globals.Length);
        for (int row = 0; row < delta.Size; row++)
        {
            // The growth rate's equation is a constraint, with no change in time.
            int variable = subsystem.Globals[row];
            delta[row, row] = integrator.Problem.IsIntegral(variable) ? T.One : lambda;
            delta[row, row] *= variable == integrator.Problem.Growth ? T.Zero : T.One;
        }
        foreach (BlockEntry entry in subsystem.Unstructured.GlobalByGlobal)
        {
            delta[entry.Row, entry.Column] -= T.CreateTruncating(integrator.Boundary[entry.Output]);
        }
        for (int axis = 0; axis < integrator.StageValues.Length; axis++)
        {
            if (!Follow(integrator, subsystem, axis, lambda, delta))
            {
                return null;
            }
        }
        foreach (ClosedPopulation closed in integrator.ClosedPopulations)
        {
            for (
                int column = 0, row = Array.IndexOf(subsystem.Globals, closed.Row);
                column < delta.Size && row >= 0;
                column++
            )
            {
                delta[row, column] = closed.Variables.Contains(subsystem.Globals[column]) ? T.One : T.Zero;
            }
        }
        return delta;
    }

    /// <summary>
    /// The fastest growth of a compartment by itself across any element, as an exponent. The method fails near 3.
    /// </summary>
    public static double SteepestGrowth(AgeIntegrator integrator, Subsystem subsystem, double lambda)
    {
        double steepest = 0;
        for (int axis = 0; axis < integrator.StageValues.Length; axis++)
        {
            BlockEntry[] own = Array.FindAll(subsystem.Along[axis].LocalByLocal, entry => entry.Row == entry.Column);
            for (int element = 0; element < integrator.Elements[axis]; element++)
            {
                double rate = own.Length < subsystem.Locals[axis].Length ? 0 : double.NegativeInfinity;
                foreach (BlockEntry entry in integrator.Mesh[element].Pulses is null ? own : [])
                {
                    rate = Math.Max(
                        rate,
                        integrator.StageValues[axis].Data[
                            integrator.StageValues[axis].Offset(element, 1) + entry.Output
                        ]
                    );
                }
                steepest = double.IsFinite(rate)
                    ? Math.Max(steepest, (rate - lambda) * integrator.Mesh[element].Width)
                    : steepest;
            }
        }
        return steepest;
    }

    /// <summary>
    /// Takes a unit disturbance of each global along an axis, and subtracts from Δ what it does to the integrals.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Follow<T>(
        AgeIntegrator integrator,
        Subsystem subsystem,
        int axis,
        T lambda,
        DenseMatrix<T> delta
    )
        where T : struct, INumberBase<T>
    {
        (StageValues stageValues, SubsystemEntries along) = (integrator.StageValues[axis], subsystem.Along[axis]);
        int size = subsystem.Locals[axis].Length * Stages;
        var matrix = new DenseMatrix<T>(size);

        // As the matrix's rows, then by global. The last stage is the start of the next element.
        int globals = delta.Size;
        T[] all = new T[size * globals];
        foreach (BlockEntry entry in subsystem.Inflow[axis].LocalByGlobal)
        {
            all[(entry.Row * Stages + Last) * globals + entry.Column] = T.CreateTruncating(
                integrator.Boundary[entry.Output]
            );
        }
        bool isReached =
            subsystem.Inflow[axis].LocalByGlobal.Length
                + along.LocalByGlobal.Length
                + subsystem.Jump[axis].LocalByGlobal.Length
            > 0;

        for (int element = 0; element < integrator.Elements[axis]; element++)
        {
            double width = integrator.Mesh[element].Width;
            if (integrator.Mesh[element].Pulses is not null)
            {
                ApplyPulse(subsystem.Jump[axis], stageValues.Data.AsSpan(stageValues.Offset(element, 0)), all, delta);
                continue;
            }
            for (int stage = 0; stage < Stages; stage++)
            {
                T carry = T.CreateTruncating(
                    (Slopes[stage * Stages] + Slopes[stage * Stages + 1] + Slopes[stage * Stages + 2]) / width
                );
                for (int first = 0; first < all.Length; first += Stages * globals)
                {
                    for (int at = first; at < first + globals; at++)
                    {
                        all[at + stage * globals] = carry * all[at + Last * globals];
                    }
                }
                foreach (BlockEntry entry in along.LocalByGlobal)
                {
                    all[(entry.Row * Stages + stage) * globals + entry.Column] += T.CreateTruncating(
                        stageValues.Data[stageValues.Offset(element, stage) + entry.Output]
                    );
                }
            }
            if (isReached)
            {
                stageValues.Fill(matrix, along, element, width, lambda);
                if (!matrix.Factor())
                {
                    return false;
                }
                matrix.Solve(all, globals);
            }
            for (int stage = 0; stage < Stages; stage++)
            {
                ReadOnlySpan<double> record = stageValues.Data.AsSpan(stageValues.Offset(element, stage));
                Integrate(along, record, width * Weights[stage], all, stage, delta);
            }
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Integrate<T>(
        SubsystemEntries entries,
        ReadOnlySpan<double> record,
        double weight,
        T[] all,
        int stage,
        DenseMatrix<T> delta
    )
        where T : struct, INumberBase<T>
    {
        foreach (BlockEntry entry in entries.GlobalByGlobal)
        {
            delta[entry.Row, entry.Column] -= T.CreateTruncating(weight * record[entry.Output]);
        }
        foreach (BlockEntry entry in entries.GlobalByLocal)
        {
            // An integral over an age band is zero at most ages.
            if (record[entry.Output] != 0)
            {
                T slope = T.CreateTruncating(weight * record[entry.Output]);
                Span<T> row = delta.Entries.AsSpan(entry.Row * delta.Size, delta.Size);
                ReadOnlySpan<T> values = all.AsSpan((entry.Column * Stages + stage) * row.Length, row.Length);
                Rows.Subtract(row, slope, values);
            }
        }
    }

    private static void ApplyPulse<T>(SubsystemEntries entries, ReadOnlySpan<double> record, T[] all, DenseMatrix<T> delta)
        where T : struct, INumberBase<T>
    {
        T[] before = [.. all];
        Integrate(entries, record, 1, before, Last, delta);
        int At(int local) => (local * Stages + Last) * delta.Size;
        foreach (BlockEntry entry in entries.LocalByGlobal)
        {
            all[At(entry.Row) + entry.Column] += T.CreateTruncating(record[entry.Output]);
        }
        foreach (BlockEntry entry in entries.LocalByLocal)
        {
            for (int column = 0; column < delta.Size; column++)
            {
                all[At(entry.Row) + column] += T.CreateTruncating(record[entry.Output]) * before[At(entry.Column) + column];
            }
        }
    }
}
