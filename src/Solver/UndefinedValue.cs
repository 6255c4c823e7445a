using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Solver.Discretisation;

namespace HepBGpu.Solver;

/// <summary>
/// Names the output, rate or compartment that made a member fail. The kernel knows only that something did, so the
/// member is run once more with <see cref="Probes"/>. The caller does the solving.
/// </summary>
internal sealed class UndefinedValue
{
    private const int FewestIntervals = 256;

    /// <summary>Overflow, or growth this much from one sample to the next, is taken for running away.</summary>
    private const double Huge = 1e250,
        Runaway = 1.2;

    private readonly Study study;
    private readonly Probes probes;
    private readonly int samplesPerOutput;

    /// <param name="study">The scenario, with the member as its only one.</param>
    public UndefinedValue(Study study)
    {
        this.study = study;
        probes = new Probes(study);
        int parts = (FewestIntervals + study.Grid.Intervals - 1) / study.Grid.Intervals;
        Grid grid = study.Grid with
        {
            Intervals = study.Grid.Intervals * parts,
            FixedStepsPerOutput = null,
            ProfileOutputs = [],
        };
        samplesPerOutput = parts * Samples.PerOutput(grid);
        Problem = new TransientProblem(CheckedStudy.Of(probes.Study with { Grid = grid }));
    }

    public TransientProblem Problem { get; }

    /// <summary>A sentence and its mend, or null if the probes show nothing.</summary>
    /// <param name="values">The series of <see cref="Problem"/> by sample, as far as the kernel came.</param>
    public string? Describe(double[] values)
    {
        double[][] samples =
        [
            .. values.Chunk(Problem.Study.Series.Count).Take(Samples.Count(Problem.Grid)).TakeWhile(Probes.IsReached),
        ];
        for (int index = 0; index < samples.Length; index++)
        {
            double[] sample = samples[index];
            if (probes.Sized.Any(value => !(probes.Size(value, sample) < Huge)))
            {
                return RanAway(samples[..(index + 1)]);
            }

            if (probes.EmptySpread(sample) is Expr density)
            {
                return $"{Names(density).Last()} adds up to zero at t = {Numbers.Show(TimeOf(index))}, "
                    + "so it cannot share anyone out. Give it a part that is never zero.";
            }

            // An output may be undefined between the times at which it is kept.
            IEnumerable<Expr> kept = index % samplesPerOutput == 0 ? study.Series.Select(each => each.Value) : [];
            if (probes.Rates.Concat(kept).FirstOrDefault(value => probes.IsUndefined(value, sample)) is Expr culprit)
            {
                return Undefined(culprit, sample, TimeOf(index), index == 0);
            }
        }
        return MetPole(samples) ?? (samples.Length < Samples.Count(Problem.Grid) ? RanAway(samples) : null);
    }

    /// <summary>
    /// A coarse run may step over a pole. Coming up to one, 1 / x grows by at least 4/3, 3/2 and then 2 a sample.
    /// </summary>
    private string? MetPole(double[][] samples)
    {
        for (int index = 3; index < samples.Length; index++)
        {
            double Growth(Expr rate, int back) =>
                probes.Size(rate, samples[index - back]) / probes.Size(rate, samples[index - back - 1]);
            bool Soars(Expr rate) =>
                Growth(rate, 2) > 1.3
                && Growth(rate, 1) > 1.1 * Growth(rate, 2)
                && Growth(rate, 0) > 1.25 * Growth(rate, 1);
            if (Array.Find(probes.Rates, Soars) is Expr rate)
            {
                while (index + 1 < samples.Length && Growth(rate, -1) > 1)
                {
                    index++;
                }
                return Unbounded(rate, index);
            }
        }
        return null;
    }

    private string Unbounded(Expr value, int sample) =>
        $"{Name(value)} grows without bound near t = {Numbers.Show(Math.Round(TimeOf(sample), 2))}. "
        + "Look for growth that nothing limits, or a denominator that falls to zero.";

    private double TimeOf(int sample) => study.Grid.Start + sample * Samples.Every(Problem.Grid);

    private string Undefined(Expr culprit, double[] sample, double time, bool isAtStart)
    {
        bool isRate = probes.Rates.Contains(culprit);
        string name = Name(culprit);
        string? origin = Expr.Walk([culprit])
            .Where(node => probes.IsUndefined(node, sample))
            .SelectMany(Names)
            .FirstOrDefault();
        string when =
            isRate && !isAtStart ? $"by t = {Numbers.Show(Math.Round(time, 3))}" : $"at t = {Numbers.Show(time)}";
        return $"{name} is infinite or NaN {when}"
            + (origin is null || origin == name ? ". " : $", because {origin} is. ")
            + "Look there for a division by zero, or the logarithm of zero or less."
            + (isAtStart ? " A compartment without an initial value starts at zero." : "");
    }

    private string? RanAway(double[][] samples)
    {
        if (samples is not [.., double[] before, double[] last])
        {
            return null;
        }
        double Growth(Expr value) =>
            probes.Size(value, last) switch
            {
                not < Huge => double.PositiveInfinity,
                double size when size > 0 && samples.All(sample => probes.Size(value, sample) <= size) => Math.Min(
                    size / probes.Size(value, before),
                    double.MaxValue
                ),
                _ => 0,
            };
        return probes.Sized.MaxBy(Growth) is Expr fastest && Growth(fastest) > Runaway
            ? Unbounded(fastest, samples.Length - 1)
            : null;
    }

    private string Name(Expr value) =>
        probes.Rates.Contains(value)
            ? Names(value).Last()
            : Names(value).FirstOrDefault("an integral that is recorded");

    /// <summary>What the model calls a value, from its own name to the last statement that uses it.</summary>
    private IEnumerable<string> Names(Expr value)
    {
        foreach (Series series in study.Model.Series.Where(series => series.Value == value))
        {
            Definition? definition = study.Syntax.Definitions.FirstOrDefault(each => each.Name.Name == series.Name);
            NamePhrase? name = definition?.Name
                ?? study.Overrides.Outputs.FirstOrDefault(each => each.Name.Name == series.Name)?.Name;
            yield return name is null
                ? $"'{series.Name}'"
                : $"the {(value.Op == Op.Integral ? "series" : "output")} '{series.Name}' ({name.Location})";
        }
        foreach (
            Requirement requirement in study
                .Model.Requirements.Where(each => each.Value == value)
                .DistinctBy(each => each.Location)
        )
        {
            yield return $"{requirement.What} ({requirement.Location})";
        }
    }
}
