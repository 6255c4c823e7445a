using System.Runtime.CompilerServices;
using HepBGpu.Solver.Numerics;
using static HepBGpu.Solver.Steady.Element;

namespace HepBGpu.Solver.Steady;

// Taking the compartments through one element: a pulse, or a stretch of the axis.
internal sealed partial class AgeIntegrator
{
    private const int MostIterations = 30;

    private void ApplyPulse(int axis, SubsystemEntries entries, int element, int[] locals)
    {
        Span<double> flags = inputs.AsSpan(Problem.FirstPulse..Problem.FirstVariable);
        flags.Clear();
        foreach (int pulse in Mesh[element].Pulses!)
        {
            flags[pulse] = 1;
        }
        (double[] record, int offset) = (StageValues[axis].Data, StageValues[axis].Offset(element, 0));
        Load(Mesh[element].From, element * Stages, locals);
        Problem.Axes[axis].Jump.Evaluate(inputs, record, offset);
        AddIntegrals(entries, record, offset, 1);
        foreach (BlockEntry entry in entries.LocalValues)
        {
            stages[(element + 1) * Stages * stride + locals[entry.Row]] += record[offset + entry.Output];
        }
    }

    /// <summary>
    /// Newton's method on an element's stages. A step that only confirms the solution reuses the matrix.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SolveElement(int axis, SubsystemEntries entries, int element, Scratch scratch)
    {
        (int[] locals, double[] step, DenseMatrix<double> matrix) = (scratch.Locals, scratch.Step, scratch.Matrix);
        StageValues stageValues = StageValues[axis];
        double width = Mesh[element].Width;
        int start = element * Stages * stride;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            for (int stage = 0; stage < Stages; stage++)
            {
                Load(Mesh[element].Position(stage), element * Stages + stage + 1, locals);
                Problem.Axes[axis].Along.Evaluate(inputs, stageValues.Data, stageValues.Offset(element, stage));
            }
            WriteDefects();
            bool factored = iteration > 0;
            if (factored)
            {
                matrix.Solve(step);
            }
            if (!factored || !IsSmall())
            {
                if (factored)
                {
                    WriteDefects();
                }
                stageValues.Fill(matrix, entries, element, width, 0.0);
                if (!matrix.Factor())
                {
                    return false;
                }
                matrix.Solve(step);
            }
            bool isDone = IsSmall();
            for (int index = 0; index < step.Length; index++)
            {
                stages[start + (index % Stages + 1) * stride + locals[index / Stages]] += step[index];
            }
            if (isDone)
            {
                for (int stage = 0; stage < Stages; stage++)
                {
                    AddIntegrals(entries, stageValues.Data, stageValues.Offset(element, stage), width * Weights[stage]);
                }
                return true;
            }
        }
        return false;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void WriteDefects()
        {
            for (int local = 0; local < locals.Length; local++)
            {
                int at = start + locals[local];
                double first = stages[at + stride] - stages[at];
                double second = stages[at + 2 * stride] - stages[at];
                double third = stages[at + 3 * stride] - stages[at];
                for (int stage = 0; stage < Stages; stage++)
                {
                    step[local * Stages + stage] =
                        -(
                            Slopes[stage * Stages] * first
                            + Slopes[stage * Stages + 1] * second
                            + Slopes[stage * Stages + 2] * third
                        ) / width;
                }
            }
            foreach (BlockEntry entry in entries.LocalValues)
            {
                for (int stage = 0; stage < Stages; stage++)
                {
                    step[entry.Row * Stages + stage] += stageValues.Data[
                        stageValues.Offset(element, stage) + entry.Output
                    ];
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        bool IsSmall()
        {
            double largest = 0;
            foreach (int variable in locals)
            {
                largest = Math.Max(largest, Math.Abs(stages[start + variable]));
            }
            for (int index = 0; index < step.Length; index++)
            {
                int at = start + locals[index / Stages];
                if (
                    !(
                        Math.Abs(step[index])
                        <= 1e-11
                            * (Math.Abs(stages[at]) + Math.Abs(stages[at + stride]) + Math.Abs(stages[at + 3 * stride]))
                            + 1e-26 * largest
                            + 1e-290
                    )
                )
                {
                    return false;
                }
            }
            return true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(double position, int point, int[] locals)
    {
        inputs[0] = position;
        foreach (int variable in locals)
        {
            inputs[Problem.FirstVariable + variable] = stages[point * stride + variable];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddIntegrals(SubsystemEntries entries, double[] record, int offset, double weight)
    {
        foreach (BlockEntry entry in entries.GlobalValues)
        {
            Integrals[entry.Row] += weight * record[offset + entry.Output];
        }
    }

    private sealed class Scratch(int[] locals)
    {
        public int[] Locals { get; } = locals;
        public double[] Step { get; } = new double[locals.Length * Stages];
        public DenseMatrix<double> Matrix { get; } = new(locals.Length * Stages);
    }
}
