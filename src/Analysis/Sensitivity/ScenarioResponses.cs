using System.Collections.Concurrent;
using HepBGpu.Analysis.States;
using HepBGpu.Analysis.Summaries;
using HepBGpu.Core;
using HepBGpu.Host.Batches;
using HepBGpu.Models.Binding;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Sweeps;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Sensitivity;

/// <summary>Solves the members that a scenario's sensitivity needs, keeping one number of each.</summary>
internal static class ScenarioResponses
{
    private const long SamplesForAGrid = 1024;

    private static readonly string[] ReproductionNumbers = ["r0", "r_control"];

    /// <summary>
    /// The study with its sweep laid out for Sobol indices. A table has no distributions to draw from, and stays.
    /// </summary>
    public static Study Resample(Study study, long? samples)
    {
        if (study.Design.Names.Count == 0)
        {
            throw new InputException(
                $"{study.Source.Name}: sensitivity needs parameters that vary. "
                    + "Add [sweep] with design = \"sobol\" and members = 1024, and ranges under [sweep.parameters]."
            );
        }
        int size = SaltelliDesign.GroupSize(study.Design.Names.Count);
        if (samples < 1 || samples > Limits.Members / size)
        {
            throw new InputException(
                $"--samples must be from 1 to {Limits.Members / size}. A power of two, such as 1024, is best."
            );
        }
        if (!study.HasDistributions)
        {
            return samples is null
                ? study
                : throw new InputException(
                    $"{study.Source.Name}: the members come from a table, so --samples has no effect. Leave it out."
                );
        }
        samples ??= study.Design switch
        {
            SaltelliDesign => study.Design.Count / size,
            GridDesign => SamplesForAGrid,
            _ => study.Design.Count,
        };
        return study.ForSobolIndices(samples.Value);
    }

    /// <param name="study">The members to solve.</param>
    /// <param name="output">A series of the model, r0 or r_control.</param>
    /// <param name="year">When a series is taken, or at which rates are frozen for a reproduction number.</param>
    /// <param name="options">The device, threads and progress.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Responses Of(
        Study study,
        string output,
        double? year,
        RunOptions options,
        CancellationToken cancellation
    )
    {
        if (study.Model.FindSeries(output) is Series series)
        {
            return Simulate(study, series, year, options, cancellation);
        }
        IEnumerable<string> known = study.Model.Series.Select(series => series.Name).Concat(ReproductionNumbers);
        return ReproductionNumbers.Contains(output)
            ? Analyse(study, output == "r0", year, options, cancellation)
            : throw new InputException(
                Location.Printable(
                    $"--output: the model has no series '{output}'. "
                        + $"{Spelling.Suggest(output, known)} "
                        + "This option names an outcome, not a file."
                )
            );
    }

    private static Responses Empty(Study study, double? year) =>
        new(
            [.. study.Design.Names.Select(name => name.Name)],
            study.Design.Count,
            study.Design is SaltelliDesign,
            year
        );

    private static Responses Simulate(
        Study study,
        Series series,
        double? year,
        RunOptions options,
        CancellationToken cancellation
    )
    {
        int time = Contents.IndexAt([.. study.Grid.Times], year, $"--at: '{series.Name}'");
        Responses responses = Empty(study, study.Grid.TimeOf(time));
        var scenario = new Scenario(study with { Series = [series], Grid = study.Grid with { ProfileOutputs = [] } });
        foreach (MemberResult member in Sweep.Simulate(scenario, options, cancellation))
        {
            double[] values = member.Series(series.Name);
            responses.Add(
                Array.ConvertAll(responses.Names, member.Parameter),
                member.Status,
                values[time],
                member.ErrorEstimate * values.Max(Math.Abs)
            );
        }
        foreach ((MemberStatus status, Responses.Failure failure) in responses.Failures)
        {
            failure.Cause = FailureCause.Of(scenario.Study, status, failure.First, cancellation);
        }
        return responses;
    }

    private static Responses Analyse(
        Study study,
        bool isBasic,
        double? year,
        RunOptions options,
        CancellationToken cancellation
    )
    {
        Responses responses = Empty(study, null);
        var model = new SteadyModel(study, year, cancellation);
        var remarks = new ConcurrentDictionary<Remark, bool>();
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = options.Threads ?? Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
        long done = 0;
        foreach (Analysed<(double Value, double Error)>[] batch in SweepAnalysis.Run(study, Number, parallel))
        {
            foreach ((double[] swept, MemberStatus status, (double value, double error)) in batch)
            {
                responses.Add(
                    swept,
                    status == MemberStatus.Ok && !(error <= study.Grid.Tolerance) ? MemberStatus.NotConverged : status,
                    value,
                    error * value
                );
            }
            options.Progress?.Report(done += batch.Length);
        }
        foreach (Remark remark in remarks.Keys.OrderBy(remark => remark.Text, StringComparer.Ordinal))
        {
            options.Log?.Invoke($"{remark}");
        }
        return responses;

        (double, double) Number(double[] parameters)
        {
            ((double value, double error), double expansionError) = model.Solve(
                problem => On(problem, parameters),
                number => [number.Value]
            );
            return (value, Math.Max(error, expansionError));
        }

        (double Value, double Error) On(SteadyProblem problem, double[] parameters)
        {
            var thresholds = new Thresholds(problem, parameters, study.Grid.Tolerance);
            double value = isBasic ? thresholds.R0 : thresholds.RControl;
            foreach (Remark remark in Remark.On(new Setting(problem, parameters, 0)))
            {
                remarks[remark] = true;
            }
            return (value, thresholds.ErrorEstimate);
        }
    }
}
