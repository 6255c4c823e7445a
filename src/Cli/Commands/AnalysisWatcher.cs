using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Results.Files;

namespace HepBGpu.Cli.Commands;

/// <summary>A command's side of an analysis: its bar, its figure's file, and the lines after its result.</summary>
/// <param name="session">The terminal.</param>
/// <param name="plot">The figure's path, if one is wanted.</param>
/// <param name="overwrite">Whether the figure may replace a file.</param>
/// <param name="units">What progress counts.</param>
internal sealed class AnalysisWatcher(Session session, string? plot, bool overwrite, string units = "members")
    : IAnalysisWatcher,
        IProgress<long>,
        IDisposable
{
    private readonly StepLine stepLine = new(session);
    private PendingFile? picture;
    private ProgressMeter? meter;
    private long steps;

    public bool WantsFigure => plot is not null;

    /// <summary>Since the counting began.</summary>
    public double Seconds => meter?.Seconds ?? 0;

    /// <summary>Held back, so that a long table does not push them off the screen.</summary>
    public List<string> Conclusions { get; } = [];

    public void Reading(IEnumerable<string> inputs) =>
        picture = plot is null ? null : Figure.Claim(plot, overwrite, inputs);

    public void Beginning(long step, string purpose) => stepLine.Report(steps = step, purpose);

    public void Counting(long total)
    {
        stepLine.Dispose();
        meter = new ProgressMeter(session, total, units);
    }

    public void Concluding(string line) => Conclusions.Add(line);

    public void Report(long value) => meter?.Report(value - steps);

    public void Log(string line)
    {
        if (meter is null)
        {
            stepLine.Log(line);
        }
        else
        {
            meter.Log(line);
        }
    }

    /// <summary>Takes the bar away, shows the result, and says what was held back.</summary>
    public void Show(Action write)
    {
        stepLine.Dispose();
        meter?.Dispose();
        write();
        Conclusions.ForEach(session.Error.WriteLine);
    }

    public void Plot(Func<Figure> draw)
    {
        if (picture is not null)
        {
            draw().Save(picture, plot!);
        }
    }

    public void Dispose()
    {
        stepLine.Dispose();
        meter?.Dispose();
        picture?.Dispose();
    }
}
