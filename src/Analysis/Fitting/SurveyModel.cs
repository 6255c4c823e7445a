using HepBGpu.Core;
using HepBGpu.Host.Batches;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Calibration;
using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu.Analysis.Fitting;

/// <summary>
/// The model's value for each row of the surveys, for a batch of draws at a time, on devices that stay open.
/// </summary>
internal sealed class SurveyModel : IDisposable
{
    /// <summary>A proportion may pass 0 or 1 by the solver's error; by more, the expressions are at fault.</summary>
    private const double Overshoot = 0.01;
    private const long MostProportions = 50_000_000;

    private readonly Listed design;
    private readonly ObservationModel observer;
    private readonly Simulator simulator;
    private readonly CancellationToken cancellation;
    private readonly IProgress<long>? progress;
    private Lazy<string>? lastFailure;

    /// <param name="plan">The scenario and its [fit].</param>
    /// <param name="rows">The rows to model.</param>
    /// <param name="first">Draws on which the model and the devices are checked. No later batch is larger.</param>
    /// <param name="options">Where to run. Its progress counts the draws of a batch.</param>
    /// <param name="cancellation">Stops the work.</param>
    public SurveyModel(
        FitPlan plan,
        IReadOnlyList<Observation> rows,
        Draw[] first,
        RunOptions options,
        CancellationToken cancellation
    )
    {
        if ((long)rows.Count * first.Length > MostProportions)
        {
            throw plan.Location.Error(
                $"{first.Length} draws of {rows.Count} rows are more than {MostProportions} proportions",
                "Use fewer particles, or add up the rows by age group."
            );
        }
        (Rows, progress, this.cancellation) = (rows, options.Progress, cancellation);
        design = new Listed(plan.Names, first);
        observer = new ObservationModel(plan, rows, design);
        simulator = new Simulator(observer.Scenario, options, cancellation);
        Parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = options.Threads ?? Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
    }

    public IReadOnlyList<Observation> Rows { get; }

    /// <summary>For work on the values.</summary>
    public ParallelOptions Parallel { get; }

    /// <summary>What went wrong with the latest draw that failed.</summary>
    public string? LastFailure => lastFailure?.Value;

    /// <summary>By draw, then by row; null for a draw that fails.</summary>
    public double[]?[] Values(Draw[] draws)
    {
        design.Draws = draws;
        double[]?[] values = new double[draws.Length][];
        foreach (MemberResult member in simulator.Solve(draws.Length))
        {
            values[member.Member] = Read(member, draws[member.Member]);
            progress?.Report(member.Member + 1);
        }
        return values;
    }

    public void Dispose() => simulator.Dispose();

    private double[]? Read(MemberResult member, Draw draw)
    {
        if (member.Status != MemberStatus.Ok)
        {
            lastFailure = new(() =>
                FailureCause.Of(observer.Scenario.Study, member.Status, draw.Parameters, cancellation)
            );
            return null;
        }
        double[] values = observer.Values(member, draw);
        for (int row = 0; row < values.Length; row++)
        {
            if (!IsPossible(Rows[row], values[row]))
            {
                lastFailure = new(
                    $"the model's {(Rows[row].Estimate is null ? "proportion" : "value")} for line {Rows[row].Line} "
                        + $"of the survey '{Rows[row].Survey}' is {Numbers.Show(values[row])}. "
                        + "Check its numerator and denominator."
                );
                return null;
            }
        }
        return values;
    }

    private static bool IsPossible(Observation row, double value) =>
        row.Estimate is Estimated estimate
            ? double.IsFinite(value) && value >= -Overshoot * estimate.Value
            : value is >= -Overshoot and <= 1 + Overshoot;

    private sealed class Listed(NamePhrase[] names, Draw[] first) : Design(names, first.Length)
    {
        public Draw[] Draws { get; set; } = first;

        public override IEnumerable<double[]> Rows(long first) =>
            Draws.Skip((int)first).Select(draw => draw.Parameters);

        public override string Origin(long member) => "a draw of the fitted parameters";
    }
}
