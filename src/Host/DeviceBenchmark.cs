using HepBGpu.Host.Batches;
using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;
using HepBGpu.Solver;

namespace HepBGpu;

/// <summary>One device in one precision: its pace on a job, and how far its first members are from the CPU's in f64.</summary>
internal sealed record BenchmarkRow(string Device, string Description, Precision Precision, long Members, double Pace, double Difference);

/// <summary>Times devices on a job, and compares their answers.</summary>
internal sealed class DeviceBenchmark(Scenario scenario, int? threads, double seconds, CancellationToken cancellation)
{
    private const int ComparedMembers = 16;

    private readonly Job job = scenario.Job;
    private List<double[]>? expected;

    /// <summary>The first row must be the CPU in f64, which the others are compared with.</summary>
    public BenchmarkRow Measure(string name, Precision precision)
    {
        bool single = precision == Precision.F32;
        using DeviceSet set = DeviceChoice.Choose(job, new DeviceRequest(name, single, threads), cancellation);
        Device device = set.Members[0];
        List<double[]> series = FirstSeries(device, single);
        expected ??= series;

        // The sample grows until it takes long enough, which also leaves compilation out of the last timing.
        long members = Math.Min(job.Study.Design.Count, device.Workers * device.Quantum(single));
        double pace = Time();
        while (members < job.Study.Design.Count && members / pace < seconds / 2)
        {
            members = Math.Min(job.Study.Design.Count, (long)Math.Min(16 * members, pace * seconds));
            pace = Time();
        }
        return new BenchmarkRow(device.Name, device.Description, precision, members, pace, expected.Zip(series, Difference).Aggregate(Math.Max));

        double Time() => Pace.Measure(job, device, single, members, double.PositiveInfinity, cancellation)!.Value;
    }

    private static double Difference(double[] wanted, double[] found) => wanted.SequenceEqual(found)
        ? 0
        : wanted.Zip(found, (x, y) => Math.Abs(x - y)).Aggregate(Math.Max) / wanted.Max(Math.Abs);

    private List<double[]> FirstSeries(Device device, bool single)
    {
        List<double[]> series = [];
        using var ensemble = new Ensemble(job, [device], single, 0, Math.Min(ComparedMembers, job.Study.Design.Count), cancellation);
        while (ensemble.Next() is Batch batch)
        {
            for (int index = 0; index < batch.Count * job.Study.Series.Count; index++)
            {
                series.Add(new double[job.Grid.Outputs]);
                batch.CopySeries(index / job.Study.Series.Count, index % job.Study.Series.Count, series[^1]);
            }
        }
        return series;
    }
}
