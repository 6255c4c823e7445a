using HepBGpu.Host.Batches;
using HepBGpu.Host.Devices;
using HepBGpu.Host.Selection;
using HepBGpu.Solver;

namespace HepBGpu;

/// <summary>
/// One device in one precision: its throughput on a scenario, and how far its first members are from the CPU's in f64.
/// </summary>
internal sealed record BenchmarkRow(
    string Device,
    string Description,
    Precision Precision,
    long Members,
    double Throughput,
    double Difference
);

/// <summary>Times devices on a sweep, and compares their answers.</summary>
internal sealed class DeviceBenchmark(Scenario scenario, int? threads, double seconds, CancellationToken cancellation)
{
    private const int ComparedMembers = 16;

    private readonly TransientProblem problem = scenario.Problem;
    private List<double[]>? expected;

    /// <summary>The first row must be the CPU in f64, which the others are compared with.</summary>
    public BenchmarkRow Measure(string name, Precision precision)
    {
        bool single = precision == Precision.F32;
        using DeviceSet set = DeviceChoice.Choose(problem, new DeviceRequest(name, single, threads), cancellation);
        Device device = set.Members[0];
        List<double[]> series = FirstSeries(device, single);
        expected ??= series;

        // The sample grows until it takes long enough, which also leaves compilation out of the last timing.
        long members = Math.Min(problem.Study.Design.Count, device.Workers * device.MembersAtOnce(single));
        double throughput = Time();
        while (members < problem.Study.Design.Count && members / throughput < seconds / 2)
        {
            members = Math.Min(problem.Study.Design.Count, (long)Math.Min(16 * members, throughput * seconds));
            throughput = Time();
        }
        return new BenchmarkRow(
            device.Name,
            device.Description,
            precision,
            members,
            throughput,
            expected.Zip(series, Difference).Aggregate(Math.Max)
        );

        double Time() =>
            Throughput.Measure(problem, device, single, members, double.PositiveInfinity, cancellation)!.Value;
    }

    private static double Difference(double[] wanted, double[] found) =>
        wanted.SequenceEqual(found)
            ? 0
            : wanted.Zip(found, (x, y) => Math.Abs(x - y)).Aggregate(Math.Max) / wanted.Max(Math.Abs);

    private List<double[]> FirstSeries(Device device, bool single)
    {
        List<double[]> series = [];
        using var ensemble = new Ensemble(
            problem,
            [device],
            single,
            0,
            Math.Min(ComparedMembers, problem.Study.Design.Count),
            cancellation
        );
        while (ensemble.Next() is Batch batch)
        {
            for (int index = 0; index < batch.Count * problem.Study.Series.Count; index++)
            {
                series.Add(new double[problem.Grid.Outputs]);
                batch.CopySeries(index / problem.Study.Series.Count, index % problem.Study.Series.Count, series[^1]);
            }
        }
        return series;
    }
}
