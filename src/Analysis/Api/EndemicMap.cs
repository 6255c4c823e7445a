using HepBGpu.Analysis.Bifurcation;

namespace HepBGpu;

/// <summary>How many endemic states there are, over a grid of two parameters.</summary>
public sealed class EndemicMap
{
    private readonly RegionMap map;

    internal EndemicMap(RegionMap map) =>
        (this.map, Values, SecondValues) = (map, [.. map.Values(map.Across)], [.. map.Values(map.Up)]);

    /// <summary>The first parameter's values, rising.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>The second parameter's values, rising.</summary>
    public IReadOnlyList<double> SecondValues { get; }

    /// <summary>The number of endemic states in a cell; null where the population has no steady state.</summary>
    /// <param name="first">An index of <see cref="Values"/>.</param>
    /// <param name="second">An index of <see cref="SecondValues"/>.</param>
    public int? EndemicStates(int first, int second) => map.States[second][first] is >= 0 and int count ? count : null;

    /// <summary>The reproduction number in a cell; NaN where the population has no steady state.</summary>
    /// <param name="first">An index of <see cref="Values"/>.</param>
    /// <param name="second">An index of <see cref="SecondValues"/>.</param>
    public double RControl(int first, int second) => map.RControl[second][first];
}
