using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HepBGpu.Kernels.Arithmetic;
using HepBGpu.Kernels.Scheme;

namespace HepBGpu.Kernels.Simd;

/// <summary>Packs members into vector lanes and steps them on the calling thread.</summary>
internal sealed unsafe class SimdRunner<T, TElement, TMath, TCell> : IRunner
    where T : unmanaged
    where TElement : unmanaged, IFloatingPointIeee754<TElement>
    where TMath : struct, IVectorArithmetic<T, TElement>
    where TCell : struct, ICell<T>
{
    /// <summary>Node-steps between looks at the cancellation token: some tens of milliseconds.</summary>
    private const int WorkBetweenChecks = 1 << 21;
    private const int CacheLine = 64;

    private double[] record = [];
    private T* memory;
    private long capacity;

    private static int Lanes => sizeof(T) / sizeof(TElement);

    public void Run(KernelPlan plan, IMemberRecords members, CancellationToken cancellation)
    {
        Layout layout = plan.Layout;
        Reserve(layout);
        T* input = memory + layout.WorkspaceLength;
        T* output = input + layout.InputLength;
        for (int first = 0; first < members.Count; first += Lanes)
        {
            int count = Math.Min(Lanes, members.Count - first);
            for (int lane = 0; lane < Lanes; lane++)
            {
                // Spare lanes repeat the last member, which keeps slow denormals and NaNs out of them.
                if (lane < count)
                {
                    members.WriteInput(first + lane, record.AsSpan(0, layout.InputLength));
                }
                Scatter(record.AsSpan(0, layout.InputLength), (TElement*)input + lane);
            }
            Simulate(plan, input, output, cancellation);
            for (int lane = 0; lane < count; lane++)
            {
                Gather((TElement*)output + lane, record.AsSpan(0, layout.OutputLength));
                members.ReadOutput(first + lane, record.AsSpan(0, layout.OutputLength));
            }
        }
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(memory);
        memory = null;
        capacity = 0;
    }

    private void Simulate(KernelPlan plan, T* input, T* output, CancellationToken cancellation)
    {
        fixed (int* schedule = plan.Schedule)
        fixed (TElement* shared = plan.Shared<TElement>())
        {
            var stepper = new Stepper<T, TMath, nint, nint, SimdDevice<T, TElement, TMath>, TCell>
            {
                Layout = plan.Layout,
                Schedule = (nint)schedule,
                Shared = (nint)shared,
                Input = (nint)input,
                Output = (nint)output,
                Workspace = (nint)memory,
            };
            int chunk = Math.Max(1, WorkBetweenChecks / (plan.Nodes + 1));
            for (int step = 0; step < plan.End; step += chunk)
            {
                cancellation.ThrowIfCancellationRequested();
                if (step > 0 && AllLanesLost(input, plan.Layout.PlaneLength))
                {
                    new Span<TElement>(output, plan.Layout.OutputLength * Lanes).Fill(TElement.NaN);
                    return;
                }
                stepper.Run(step, Math.Min(plan.End, step + chunk));
            }
        }
    }

    /// <summary>
    /// NaN in the first value of the state reaches a total that is recorded, so such a member has already failed.
    /// </summary>
    private static bool AllLanesLost(T* state, int length)
    {
        for (int lane = 0; lane < Lanes; lane++)
        {
            if (length == 0 || !TElement.IsNaN(((TElement*)state)[lane]))
            {
                return false;
            }
        }
        return true;
    }

    private void Reserve(Layout layout)
    {
        long needed = (long)layout.WorkspaceLength + layout.InputLength + layout.OutputLength;
        if (needed > capacity)
        {
            Dispose();
            memory = (T*)NativeMemory.AlignedAlloc((nuint)(needed * sizeof(T)), CacheLine);
            capacity = needed;
        }
        int longest = Math.Max(layout.InputLength, layout.OutputLength);
        if (longest > record.Length)
        {
            record = new double[longest];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(ReadOnlySpan<double> values, TElement* lane)
    {
        for (int index = 0; index < values.Length; index++, lane += Lanes)
        {
            *lane = TElement.CreateTruncating(values[index]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(TElement* lane, Span<double> values)
    {
        for (int index = 0; index < values.Length; index++, lane += Lanes)
        {
            values[index] = double.CreateTruncating(*lane);
        }
    }
}
