using System.Globalization;
using System.Runtime.CompilerServices;

namespace HepBGpu.Tests.Support;

/// <summary>Runs scenarios on the device that HEPB_DEVICE names, or on the CPU path.</summary>
internal static class Solve
{
    public static string? Device => Environment.GetEnvironmentVariable("HEPB_DEVICE");

    public static List<MemberResult> All(Scenario scenario, Precision precision = Precision.F64) =>
        [.. Sweep.Simulate(scenario, new RunOptions { Device = Device ?? "cpu", Precision = precision })];

    public static MemberResult One(Scenario scenario)
    {
        MemberResult result = Assert.Single(All(scenario));
        Assert.Equal(MemberStatus.Ok, result.Status);
        return result;
    }

    /// <summary>
    /// The largest difference as a share of the expected peak, as the tolerance is defined. NaN gives NaN.
    /// </summary>
    public static double Error(IEnumerable<double> expected, IReadOnlyList<double> actual)
    {
        double[] wanted = [.. expected];
        Assert.Equal(wanted.Length, actual.Count);
        return wanted.Zip(actual, (x, y) => Math.Abs(x - y)).Aggregate(Math.Max)
            / Math.Max(1e-300, wanted.Max(Math.Abs));
    }

    public static void Within(double allowed, IEnumerable<double> expected, IReadOnlyList<double> actual) =>
        Assert.InRange(Error(expected, actual), 0, allowed);

    public static void Within(double allowed, double expected, double actual) => Within(allowed, [expected], [actual]);

    // Tests write numbers into scenarios with interpolation.
    [ModuleInitializer]
    internal static void UseInvariantCulture() =>
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
}
