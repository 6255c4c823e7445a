namespace HepBGpu.Tests.Analysis.Api;

public sealed class SensitivityApiTests : IDisposable
{
    private readonly Sandbox box = new();
    private readonly Scenario scenario;

    // X = (p + 2 q) exp(-t), so q makes four fifths of the variance.
    public SensitivityApiTests() =>
        scenario = box.Model(
            "compartment X\nparameter p = 1\nparameter q = 1\ninitial X = p + 2 * q\nflow X -> out at 1",
            "grid.years = 2\n[sweep]\ndesign = \"sobol\"\nmembers = 8\n"
                + "parameters = { p = { min = 0, max = 1 }, q = { min = 0, max = 1 } }"
        );

    public void Dispose() => box.Dispose();

    [Fact]
    public void ASumSharesItsVarianceByTheSquaresOfItsWeights()
    {
        long done = 0;
        SensitivityResult result = Hepb.Sensitivity(
            scenario,
            "X",
            new()
            {
                At = 1,
                Samples = 1024,
                Device = "cpu",
                Progress = new Immediate(count => done = count),
            }
        );
        Assert.Equal((1, 1024, 4096, 4096, 0), (result.Time, result.Samples, result.Members, done, result.Failed));
        Solve.Within(1e-2, [1.5 / Math.E, Math.Sqrt(5.0 / 12) / Math.E], [result.Mean, result.StandardDeviation]);
        Assert.Equal(["p", "q"], result.Parameters.Select(parameter => parameter.Name));
        Solve.Within(1e-2, [0.2, 0.8], [.. result.Parameters.Select(parameter => parameter.First.Value)]);
        Assert.InRange(0.8, result.Parameters[1].Total.Low, result.Parameters[1].Total.High);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void ItStopsWhenCancelledAndRefusesBadInput()
    {
        using var stop = new CancellationTokenSource();
        long done = 0;
        var options = new SensitivityOptions
        {
            Samples = 1 << 13,
            Threads = 1,
            Device = "cpu",
            Progress = new Immediate(count =>
            {
                done = count;
                stop.Cancel();
            }),
        };
        Assert.ThrowsAny<OperationCanceledException>(() => Hepb.Sensitivity(scenario, "X", options, stop.Token));
        Assert.InRange(done, 1, 1 << 14);
        Assert.Contains("no series 'Y'", Assert.Throws<InputException>(() => Hepb.Sensitivity(scenario, "Y")).Message);
        Assert.Throws<InputException>(() => Hepb.SensitivityOfFile(box["none.h5"], "X"));
    }
}
