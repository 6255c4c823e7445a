using static HepBGpu.Tests.Support.Catalytic;

namespace HepBGpu.Tests.Analysis.Api;

public sealed class FitApiTests : IDisposable
{
    // The counts are those of k = 0.1, but for the last, which no such model could give.
    private const string Table =
        "year,age,positive,n\n2005,2,181,1000\n2005,10,393,1000\n2020,10,632,1000\n2020,5,900,1000\n";

    private readonly Sandbox box = new();
    private readonly List<string> said = [];

    public void Dispose() => box.Dispose();

    [Fact]
    public void ACancelledFitResumesFindsTheRateAndPredicts()
    {
        Scenario scenario = Load("particles = 128");
        using var stop = new CancellationTokenSource();
        var stopping = new FitOptions { Device = "cpu", Progress = new Immediate(_ => stop.Cancel()) };
        Assert.ThrowsAny<OperationCanceledException>(() => Hepb.Fit(scenario, box["p.csv"], stopping, stop.Token));
        Assert.False(File.Exists(box["p.csv"]));
        Assert.Contains("checkpoint", Assert.Throws<InputException>(() => Hepb.Fit(scenario, box["p.csv"])).Message);

        long done = 0;
        FitResult fit = Hepb.Fit(
            scenario,
            box["p.csv"],
            new()
            {
                Device = "cpu",
                Resume = true,
                Progress = new Immediate(count => done = count),
                Log = said.Add,
            }
        );
        Assert.Contains("resuming after 128 runs", said);
        Assert.Contains("blood: 2 rows to fit, 2 held out, 0 unusable", said);
        Assert.True(fit is { HasConverged: true, Failed: 0, Parameters: ["k"], Warnings: [], Scores.Coverage: 1 });
        Assert.Equal(fit.Runs, done);
        Assert.Equal(0.1, fit.Summary("k").Mean, 0.003);
        Assert.Equal(
            File.ReadLines(box["p.csv"]).Skip(1).Select(line => line.Split(',')[0]),
            fit.Draws("k").Select(k => $"{k}")
        );
        Assert.Equal([0.181, 0.393], fit.Rows.Select(row => row.Observed));

        PredictResult later = Hepb.Predict(
            scenario,
            box["p.csv"],
            new() { Device = "cpu", Progress = new Immediate(count => done = count) }
        );
        Assert.Equal((128, 128, 0, 0.5), (later.Draws, done, later.Failed, later.Scores.Coverage));
        SurveyRow odd = later.Rows[1];
        Assert.Equal(("blood", 5, 2020, true), (odd.Survey, odd.Line, odd.Year, odd.IsHeldOut));
        Assert.InRange(Infected(0.1, 5, 2020), odd.Model.Low, odd.Model.High);
        Assert.True(odd.Low < odd.Model.Low && odd.Model.High < odd.High && odd.High < odd.Observed);
        Assert.ThrowsAny<OperationCanceledException>(() => Hepb.Predict(scenario, box["p.csv"], null, stop.Token));
    }

    [Fact]
    public void ASamplerThatHasNotConvergedIsNeverSilent()
    {
        Scenario scenario = Load("particles = 16\nmoves = 1");
        FitResult fit = Hepb.Fit(scenario, box["p.csv"], new() { Device = "cpu", Log = said.Add });
        Assert.False(fit.HasConverged);
        Assert.Equal("The sampler has NOT converged.", fit.Warnings[0]);
        Assert.Equal(fit.Warnings.Select(warning => $"warning: {warning}"), said[^fit.Warnings.Count..]);

        // The scenario has no log of its own, so the analysis hears of the table.
        said.Clear();
        PredictResult later = Hepb.Predict(scenario, box["p.csv"], new() { Device = "cpu", Log = said.Add });
        Assert.Contains("converge", Assert.Single(later.Warnings));
        Assert.Contains($"warning: {later.Warnings[0]}", said);
    }

    private Scenario Load(string sampler) =>
        Scenario.LoadForAnalysis(Write(box, Table, $"{Prior}years = [2000, 2010]\n{sampler}"));
}
