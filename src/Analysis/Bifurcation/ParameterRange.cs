using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu.Analysis.Bifurcation;

/// <summary>A parameter and the values that it runs through, evenly or, over several decades, by factors.</summary>
internal sealed record ParameterRange(string Name, double From, double To)
{
    public bool IsLogarithmic => From > 0 && To >= 100 * From;

    /// <summary>The scenario with these parameters swept over a grid, the last changing fastest.</summary>
    public static Study Sweep(Study study, int levels, params ParameterRange[] ranges)
    {
        foreach (
            ParameterRange range in ranges.Where(range =>
                !(range.From < range.To && double.IsFinite(range.To - range.From))
            )
        )
        {
            throw new InputException(
                $"the range of '{Location.Printable(range.Name)}' must run between two different, finite numbers."
            );
        }
        if (ranges.DistinctBy(range => range.Name).Count() < ranges.Length)
        {
            throw new InputException("a map needs two different parameters.");
        }
        NamePhrase[] names = Array.ConvertAll(ranges, range => new NamePhrase(
            range.Name,
            new SourceText("--parameter", range.Name).At(0, range.Name.Length)
        ));
        return study.Varying(
            new GridDesign(
                names,
                Array.ConvertAll(ranges, (long, Func<long, double>) (range) =>
                    (levels, level => range.At(level / (levels - 1.0)))
                )
            )
        );
    }

    /// <summary>The value at a share of the way.</summary>
    public double At(double share) =>
        share switch
        {
            1 => To,
            _ when IsLogarithmic => From * Math.Pow(To / From, share),
            _ => From + (To - From) * share,
        };

    public double ShareOf(double value) =>
        IsLogarithmic ? Math.Log(value / From) / Math.Log(To / From) : (value - From) / (To - From);
}
