using System.Numerics;
using System.Runtime.InteropServices;

namespace HepBGpu.Kernels;

/// <summary>Passes members' inputs and outputs between the host's precision and a device's.</summary>
internal sealed class RecordBuffer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private double[] record = [];

    public void Write(IMemberRecords members, int member, Span<T> input)
    {
        if (typeof(T) == typeof(double))
        {
            members.WriteInput(member, MemoryMarshal.Cast<T, double>(input));
            return;
        }
        Span<double> values = Reserve(input.Length);
        members.WriteInput(member, values);
        for (int index = 0; index < input.Length; index++)
        {
            input[index] = T.CreateTruncating(values[index]);
        }
    }

    public void Read(IMemberRecords members, int member, ReadOnlySpan<T> output)
    {
        if (typeof(T) == typeof(double))
        {
            members.ReadOutput(member, MemoryMarshal.Cast<T, double>(output));
            return;
        }
        Span<double> values = Reserve(output.Length);
        for (int index = 0; index < output.Length; index++)
        {
            values[index] = double.CreateTruncating(output[index]);
        }
        members.ReadOutput(member, values);
    }

    private Span<double> Reserve(int length) =>
        (record.Length < length ? record = new double[length] : record).AsSpan(0, length);
}
