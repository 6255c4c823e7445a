namespace HepBGpu.Analysis.Fitting;

/// <summary>
/// Weights on the points 0, 1 … last for a function that is straight between them. Each set sums to one.
/// </summary>
internal static class Weights
{
    private const double Coincident = 1e-9;

    /// <summary>For its value at a place.</summary>
    public static (int Index, double Weight)[] At(double place, int last)
    {
        int below = Math.Min(last, (int)(place + Coincident));
        return below == last || place - below < Coincident
            ? [(below, 1)]
            : [(below, below + 1 - place), (below + 1, place - below)];
    }

    /// <summary>For its mean over a range.</summary>
    public static (int Index, double Weight)[] Over(double from, double to, int last)
    {
        to = Math.Min(to, last);
        if (to - from < Coincident)
        {
            return At(from, last);
        }
        int first = (int)from;
        double[] weights = new double[(int)Math.Ceiling(to) - first + 1];
        for (int cell = 0; cell + 1 < weights.Length; cell++)
        {
            double low = Math.Max(from - first - cell, 0);
            double high = Math.Min(to - first - cell, 1);
            double share = (high - low) / (to - from);
            weights[cell] += share * (1 - (low + high) / 2);
            weights[cell + 1] += share * (low + high) / 2;
        }
        return [.. weights.Select((weight, cell) => (first + cell, weight))];
    }
}
