namespace HepBGpu.Models.Expansion;

/// <summary>A function for one member, at one age and time. Where it is NaN, it asks for nothing.</summary>
internal sealed class Probe(Func<double, double> value, double[] edges, double narrowest)
{
    /// <summary>The share of a function's integral that a quartic on one piece may miss.</summary>
    private const double Misfit = 3e-3;
    private const int Samples = 1024,
        FewestSamples = 24;

    private static readonly Basis Quartic = new(5);

    private readonly double size = Sum(
        x => Math.Abs(value(x)) is < double.MaxValue and double one ? one : 0,
        0,
        edges[^1],
        Samples
    );

    /// <summary>The share that is left at each position, under a rate of loss.</summary>
    public static Func<double, double> Survival(Func<double, double> rate, double length)
    {
        double step = length / Samples;
        double[] hazards = new double[Samples + 1];
        for (int sample = 0; sample < Samples; sample++)
        {
            hazards[sample + 1] = hazards[sample] + step * rate((sample + 0.5) * step);
        }
        return position =>
        {
            int sample = Math.Min((int)(position / step), Samples - 1);
            return Math.Exp(-double.Lerp(hazards[sample], hazards[sample + 1], position / step - sample));
        };
    }

    /// <summary>Whether a quartic misses it on a part of an interval.</summary>
    public bool Misses(int interval, double fromShare, double toShare)
    {
        double from = double.Lerp(edges[interval], edges[interval + 1], fromShare);
        double width = (toShare - fromShare) * (edges[interval + 1] - edges[interval]);
        if (width < 1.5 * narrowest)
        {
            return false;
        }
        double[] atNodes = Array.ConvertAll(Quartic.Nodes, node => value(from + node * width));
        return Sum(Distance, from, width, Math.Max(FewestSamples, (int)(Samples * width / edges[^1]))) > Misfit * size;

        double Distance(double x)
        {
            double distance = value(x);
            for (int node = 0; node < atNodes.Length; node++)
            {
                distance -= atNodes[node] * Quartic.Value(node, (x - from) / width);
            }
            return Math.Abs(distance);
        }
    }

    private static double Sum(Func<double, double> function, double from, double width, int count)
    {
        double sum = 0;
        for (int sample = 0; sample < count; sample++)
        {
            sum += function(from + width * (sample + 0.5) / count);
        }
        return sum * width / count;
    }
}
