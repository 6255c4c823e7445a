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
    private PendingFile? picture;
    private ProgressMeter? meter;

    public bool WantsFigure => plot is not null;

    /// <summary>Since the counting began.</summary>
    public double Seconds => meter?.Seconds ?? 0;

    /// <summary>Held back, so that a long table does not push them off the screen.</summary>
    public List<string> Conclusions { get; } = [];

    public void Reading(IEnumerable<string> inputs) =>
        picture = plot is null ? null : Figure.Claim(plot, overwrite, inputs);

    public void Counting(long total) => meter = new ProgressMeter(session, total, units);

    public void Concluding(string line) => Conclusions.Add(line);

    public void Report(long value) => meter?.Report(value);

    public void Log(string line)
    {
        if (meter is null)
        {
            session.Error.WriteLine(line);
        }
        else
        {
            meter.Log(line);
        }
    }

    /// <summary>Takes the bar away, shows the result, and says what was held back.</summary>
    public void Show(Action write)
    {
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
        meter?.Dispose();
        picture?.Dispose();
    }
}
