using HepBGpu.Core;
using HepBGpu.Scenarios.Toml;
using MathNet.Numerics.Distributions;

namespace HepBGpu.Scenarios.Sweeps;

/// <summary>How one parameter varies over a sweep.</summary>
/// <param name="Quantile">The value below which a given share of members lies.</param>
/// <param name="Values">The list, if it is one.</param>
/// <param name="Count">The levels that a grid takes, if given.</param>
/// <param name="IsRange">
/// Whether a grid's levels include both ends; otherwise they are the middles of equal shares.
/// </param>
internal sealed record Marginal(Func<double, double> Quantile, double[]? Values, long? Count, bool IsRange)
{
    private static readonly string[] Common = ["distribution", "count", "min", "max"];

    public static Marginal Read(Setting setting)
    {
        if (setting.Value is IReadOnlyList<Setting>)
        {
            return OfValues(setting);
        }
        Section spec =
            setting.Value as Section
            ?? throw setting.Error(
                $"'{setting.Key}' needs a range or a list",
                "For example { min = 0.1, max = 0.6 } or { values = [1, 2] }. A fixed value goes under [parameters]."
            );
        if (spec["values"] is Setting values)
        {
            spec.Allow("values");
            return OfValues(values);
        }

        string kind = spec["distribution"]
            ?.AsChoice("uniform", "loguniform", "normal", "lognormal", "beta", "gamma", "triangular") ?? "uniform";
        return new Marginal(
            kind switch
            {
                "normal" => OfNormal(spec.Allow([.. Common, "mean", "sd"])),
                "lognormal" => OfLogNormal(spec.Allow([.. Common, "meanlog", "sdlog"])),
                "beta" => OfBeta(spec.Allow([.. Common, "alpha", "beta"])),
                "gamma" => OfGamma(spec.Allow([.. Common, "shape", "scale", "rate"])),
                "triangular" => OfTriangle(spec.Allow([.. Common, "mode"])),
                _ => OfRange(spec.Allow([.. Common, "scale", "log", "values"]), kind == "loguniform"),
            },
            null,
            spec["count"]?.AsWhole(1, Limits.Members),
            kind is "uniform" or "loguniform"
        );
    }

    public double Level(long level, long count) =>
        Values?[level] ?? Quantile(IsRange && count > 1 ? (double)level / (count - 1) : (level + 0.5) / count);

    private static Marginal OfValues(Setting setting)
    {
        double[] values = [.. setting.AsList().Select(item => item.AsNumber())];
        return values.Length > 0
            ? new Marginal(
                share => values[Math.Min(values.Length - 1, (int)(share * values.Length))],
                values,
                values.Length,
                false
            )
            : throw setting.Error("the list of values is empty", "Give at least one.");
    }

    private static Func<double, double> OfRange(Section spec, bool logarithmic)
    {
        spec.Require("min", "0.1");
        spec.Require("max", "0.6");
        (double min, double max) = Bounds(spec, 0, 0);
        logarithmic |= spec["scale"]?.AsChoice("linear", "log") == "log" || spec["log"]?.AsFlag() == true;
        if (logarithmic && min <= 0)
        {
            throw spec["min"]!.Error("a log scale cannot reach zero", "Use a 'min' above 0.");
        }
        return share =>
            share >= 1
                ? max
                : Math.Clamp(logarithmic ? min * Math.Pow(max / min, share) : min + (max - min) * share, min, max);
    }

    private static Func<double, double> OfNormal(Section spec)
    {
        double mean = spec.Require("mean", "0.3").AsNumber();
        double sd = spec.Require("sd", "0.05").AsPositive();
        return Truncated(spec, x => Normal.CDF(mean, sd, x), share => Normal.InvCDF(mean, sd, share));
    }

    private static Func<double, double> OfLogNormal(Section spec)
    {
        double mean = spec.Require("meanlog", "\"log(0.3)\"").AsNumber();
        double sd = spec.Require("sdlog", "0.5").AsPositive();
        return Truncated(
            spec,
            x => x <= 0 ? 0 : LogNormal.CDF(mean, sd, x),
            share => LogNormal.InvCDF(mean, sd, share)
        );
    }

    private static Func<double, double> OfGamma(Section spec)
    {
        double shape = spec.Require("shape", "2").AsPositive(1e6);
        if (spec["rate"] is Setting given && spec["scale"] is not null)
        {
            throw given.Error("a gamma distribution takes 'scale' or 'rate', not both", "Remove one.");
        }
        double rate = spec["rate"]?.AsPositive() ?? 1 / spec.Require("scale", "0.1").AsPositive();
        return Truncated(spec, x => x <= 0 ? 0 : Gamma.CDF(shape, rate, x), share => Gamma.InvCDF(shape, rate, share));
    }

    private static Func<double, double> OfBeta(Section spec)
    {
        double alpha = spec.Require("alpha", "2").AsPositive(1e6);
        double beta = spec.Require("beta", "5").AsPositive(1e6);
        (double min, double max) = Bounds(spec, 0, 1);
        return share =>
            min
            + (max - min)
                * MathNet.Numerics.RootFinding.Brent.FindRoot(x => Beta.CDF(alpha, beta, x) - share, 0, 1, 1e-12, 500);
    }

    private static Func<double, double> OfTriangle(Section spec)
    {
        spec.Require("min", "0.1");
        spec.Require("max", "0.6");
        (double min, double max) = Bounds(spec, 0, 0);
        double mode = spec.Require("mode", "0.3").AsNumber(min, max);
        return share => min == max ? min : Triangular.InvCDF(min, max, mode, share);
    }

    private static Func<double, double> Truncated(
        Section spec,
        Func<double, double> cumulative,
        Func<double, double> quantile
    )
    {
        (double min, double max) = Bounds(spec, double.NegativeInfinity, double.PositiveInfinity);
        double low = double.IsFinite(min) ? cumulative(min) : 0;
        double high = double.IsFinite(max) ? cumulative(max) : 1;
        return high - low > 1e-9
            ? share => Math.Clamp(quantile(low + (high - low) * share), min, max)
            : throw spec.Location.Error(
                "almost none of this distribution lies between 'min' and 'max'",
                "Widen them, or move the distribution."
            );
    }

    private static (double Min, double Max) Bounds(Section spec, double min, double max)
    {
        (min, max) = (spec["min"]?.AsNumber() ?? min, spec["max"]?.AsNumber() ?? max);
        return min <= max
            ? (min, max)
            : throw (spec["min"] ?? spec["max"])!.Error("'min' is above 'max'", "Exchange them.");
    }
}
