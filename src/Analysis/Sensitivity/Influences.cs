using System.Numerics;
using HepBGpu.Core;
using MathNet.Numerics.Statistics;

namespace HepBGpu.Analysis.Sensitivity;

internal sealed record Influence(string Name, Estimate First, Estimate Total, Estimate Prcc);

/// <summary>Each parameter's influence on an outcome, and in words every reason to doubt it.</summary>
internal sealed class Influences
{
    /// <summary>An interval that reaches further than this either way is too wide to rank parameters by.</summary>
    private const double WidestHalfInterval = 0.1;

    /// <summary>Below this many samples, the intervals are themselves unsure.</summary>
    private const int EnoughSamples = 64;

    private const int FewMembers = 5;

    private readonly Responses responses;
    private readonly double[] values;

    public Influences(Responses responses, CancellationToken cancellation)
    {
        this.responses = responses;
        values = [.. responses.IndependentOutputs.Where(double.IsFinite)];
        (Mean, Deviation) = values.MeanStandardDeviation();
        bool varies = values.Length > 1 && values.Max() - values.Min() > 1e-13 * Math.Abs(Mean);
        Estimate[] prcc = RankCorrelations.Of(responses.Inputs, responses.IndependentOutputs, cancellation);
        Parameters =
        [
            .. responses.Names.Select(
                (name, index) =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    (Estimate first, Estimate total) =
                        varies && responses.IsSaltelli
                            ? SobolIndices.Of(responses.Outputs, responses.Names.Length, index)
                            : (Estimate.None, Estimate.None);
                    return new Influence(name, first, total, varies ? prcc[index] : Estimate.None);
                }
            ),
        ];
        Warnings = [.. Losses(), .. varies ? Doubts() : [WhyNoVariance()]];
    }

    public double Mean { get; }
    public double Deviation { get; }
    public Influence[] Parameters { get; }
    public string[] Warnings { get; }

    private IEnumerable<string> Losses()
    {
        foreach ((MemberStatus status, Responses.Failure failure) in responses.Failures)
        {
            string first = string.Join(
                ", ",
                responses.Names.Zip(failure.First, (name, value) => $"{name} = {Numbers.Show(value)}")
            );
            yield return $"{failure.Count} of {responses.Outputs.Length} members failed with status {(int)status} "
                + $"({StatusText.Name(status)}), the first at "
                + $"{first}: "
                + (failure.Cause ?? StatusText.Advice(status));
        }
        long unusable = responses.Outputs.Count(value => !double.IsFinite(value));
        if (unusable > responses.Failed)
        {
            yield return $"in {unusable - responses.Failed} solved members the outcome is infinite or has no value.";
        }
        if (unusable > 0 && values.Length > 1)
        {
            yield return "the figures leave those members out, so they describe only the part of the ranges that was "
                + "solved, and may be biased. Mend the cause, or narrow the ranges.";
        }
    }

    private string WhyNoVariance() =>
        values.Length > 1
            ? "the outcome is the same in every member, so there is no variance to share out. "
                + "Choose another outcome or a later time, or widen the ranges."
            : "fewer than two members gave a value, so nothing can be estimated.";

    private IEnumerable<string> Doubts()
    {
        if (!responses.IsSaltelli)
        {
            yield return "Sobol indices need members laid out for them, so only PRCC is given. "
                + "Pass a scenario with ranges "
                + "under [sweep.parameters], or the whole file of a sweep with design = \"saltelli\".";
        }
        double widest = Parameters
            .SelectMany(parameter =>
                responses.IsSaltelli ? [parameter.First, parameter.Total] : new[] { parameter.Prcc }
            )
            .Select(estimate => estimate.HalfWidth)
            .Aggregate(0.0, double.MaxNumber);
        int samples = responses.Samples;
        if (
            widest > WidestHalfInterval
            || samples < Math.Max(EnoughSamples, responses.Names.Length + RankCorrelations.SpareMembers)
        )
        {
            // An interval narrows with the root of the number of samples.
            ulong needed = BitOperations.RoundUpToPowerOf2(
                (ulong)
                    Math.Clamp(
                        1.2 * samples * Math.Pow(widest / WidestHalfInterval, 2),
                        samples < EnoughSamples ? 1024 : 0,
                        1e9
                    )
            );
            yield return $"{samples} samples are too few: "
                + (
                    widest > WidestHalfInterval
                        ? $"the widest interval is ±{widest:0.00}"
                        : "the intervals cannot be trusted"
                )
                + $". About {needed} should bring all within ±{WidestHalfInterval}: "
                + (responses.IsSaltelli ? $"pass --samples {needed} with the scenario." : "sweep that many members.");
        }
        else if (Parameters.All(parameter => double.IsNaN(parameter.Prcc.Value)))
        {
            yield return "PRCC cannot be had: too few members were solved, "
                + "or one parameter's ranks follow from the others'. Vary the parameters separately.";
        }
        double[] squares = Array.ConvertAll(values, value => Math.Pow((value - Mean) / Deviation, 2));
        if (
            responses.IsSaltelli
            && samples >= EnoughSamples
            && squares.OrderDescending().Take(FewMembers).Sum() > squares.Sum() / 2
        )
        {
            yield return $"{FewMembers} members make most of the variance, "
                + "so the Sobol indices are less sure than their "
                + "intervals say. Go by PRCC, raise --samples, "
                + "or define the outcome's logarithm under [output.define].";
        }
        if (responses.Noise > Deviation / 10)
        {
            yield return $"the outcome differs between members by about {Deviation:0.0e+0}, "
                + "and its numerical error may "
                + $"reach {responses.Noise:0.0e+0}. Lower the tolerance, or take a time nearer the series' peak.";
        }
    }
}
