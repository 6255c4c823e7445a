namespace HepBGpu.Analysis.Impact;

internal enum Standing
{
    OnFrontier,

    /// <summary>It has the cost and the DALYs of an earlier option, which is on the frontier.</summary>
    Tied,

    /// <summary>Another option is better in cost or in DALYs, and no worse in the other.</summary>
    Dominated,

    /// <summary>A mix of two options loses fewer DALYs at the same cost.</summary>
    ExtendedlyDominated,
}

/// <summary>Where one option stands.</summary>
/// <param name="Standing">Whether it is on the frontier, or why not.</param>
/// <param name="Against">
/// On the frontier, the option before it, if any. Otherwise the one that ties with or dominates it, or the two of the
/// mix.
/// </param>
/// <param name="CostPerDaly">On the frontier, against the option before it. Otherwise NaN.</param>
internal sealed record Placing(Standing Standing, int[] Against, double CostPerDaly = double.NaN);

/// <summary>The options that are best at some price of a DALY: the lower convex hull of cost against DALYs.</summary>
/// <param name="Options">The cost of each, and the DALYs that are lost under it.</param>
/// <param name="Path">Those on the frontier, by rising cost.</param>
/// <param name="Placings">One for each option.</param>
internal sealed record Frontier(IReadOnlyList<(double Cost, double Dalys)> Options, int[] Path, Placing[] Placings)
{
    /// <summary>The prices of a DALY at which the best option changes, rising.</summary>
    public IEnumerable<double> Prices => Path.Skip(1).Select(option => Placings[option].CostPerDaly);

    /// <summary>Takes totals, or differences from any one option. All must be finite.</summary>
    public static Frontier Of(IReadOnlyList<(double Cost, double Dalys)> options)
    {
        if (options.Any(option => !double.IsFinite(option.Cost) || !double.IsFinite(option.Dalys)))
        {
            throw new ArgumentException("costs and DALYs must be finite", nameof(options));
        }
        double Price(int from, int to) =>
            (options[to].Cost - options[from].Cost) / (options[from].Dalys - options[to].Dalys);

        int[] byCost =
        [
            .. Enumerable
                .Range(0, options.Count)
                .OrderBy(option => options[option].Cost)
                .ThenBy(option => options[option].Dalys),
        ];
        List<int> path = [];
        foreach (int option in byCost.Where(next => path.Count == 0 || options[next].Dalys < options[path[^1]].Dalys))
        {
            while (path.Count > 1 && Price(path[^2], path[^1]) > Price(path[^1], option))
            {
                path.RemoveAt(path.Count - 1);
            }
            path.Add(option);
        }
        return new Frontier(options, [.. path], [.. Enumerable.Range(0, options.Count).Select(Place)]);

        Placing Place(int option)
        {
            (double cost, double dalys) = options[option];
            int step = path.FindLastIndex(other => options[other].Cost <= cost);
            if (path[step] == option)
            {
                return step == 0
                    ? new Placing(Standing.OnFrontier, [])
                    : new Placing(Standing.OnFrontier, [path[step - 1]], Price(path[step - 1], option));
            }
            if (options[path[step]] == options[option])
            {
                return new Placing(Standing.Tied, [path[step]]);
            }

            // An option on the frontier is the more useful one to name.
            int better = byCost
                .Prepend(path[step])
                .FirstOrDefault(
                    other =>
                        options[other].Cost <= cost
                        && options[other].Dalys <= dalys
                        && options[other] != options[option],
                    -1
                );
            return better >= 0
                ? new Placing(Standing.Dominated, [better])
                : new Placing(Standing.ExtendedlyDominated, [path[step], path[step + 1]]);
        }
    }
}
