using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// Where some functions jump or kink along one variable. The knots of tables are kept apart from the other breaks,
/// since they are many and mostly slight, and a mesh need not have an edge at each.
/// </summary>
internal sealed class Jumps
{
    /// <summary>Up to so many knots at a fineness of one, each is a main one.</summary>
    private const int FewKnots = 32;

    /// <summary>The gap between main knots, at a fineness of one, as a share of their distance from zero.</summary>
    private const double GapShare = 0.2;

    /// <summary>The knots of each table, the fewest first.</summary>
    private readonly List<double[]> tables = [];

    public Jumps(Study study, IEnumerable<Expr> functions, Varies along)
    {
        Expr[] roots = [.. functions.Where(function => function.Has(along))];
        bool inTime = along == Varies.Time;
        List<Expr> differences = Switches.Differences(study.Model.Algebra, roots, withPlainKnots: false);
        Breaks = new Breaks(study, differences.FindAll(difference => difference.Has(along)), inTime);

        (double from, double to) = inTime ? (study.Grid.Start, study.Grid.End) : (0, study.Grid.Length(along));
        foreach (Expr node in Expr.Walk(roots))
        {
            if (
                node.Table is Lookup table
                && node[inTime ? 1 : 0] is { Op: Op.Position or Op.Time } variable
                && variable.Has(along)
            )
            {
                Knots own = inTime ? table.Time : table.Position;
                tables.Add(
                    Array.FindAll(own.Points[(own.IsLinear ? 0 : 1)..], knot =>
                        knot > from + Margin && knot < to - Margin
                    )
                );
            }
        }
        tables.Sort((x, y) => x.Length.CompareTo(y.Length));
        Knots = [.. new SortedSet<double>(tables.SelectMany(knots => knots))];
    }

    /// <summary>Ages or times that are closer than this, in years, are the same.</summary>
    public static double Margin => 2e-9;

    public Breaks Breaks { get; }
    public double[] Knots { get; }

    /// <summary>
    /// The knots that deserve an edge: all those of the coarsest tables, whose steps are the largest, and enough of the
    /// others to fill the gaps, which are narrower towards zero.
    /// </summary>
    public List<double> MainKnots(double fineness)
    {
        double most = FewKnots * Math.Max(1, fineness * fineness);
        List<double> chosen = [];
        foreach (double[] knots in tables)
        {
            if (chosen.Count + knots.Count(knot => chosen.BinarySearch(knot) < 0) <= most)
            {
                Array.ForEach(knots, knot => Insert(chosen, knot));
            }
        }
        foreach (double knot in Knots)
        {
            double gap = Math.Min(1.5 * Knots[^1] / most, GapShare * knot / (fineness * fineness * fineness));
            int next = ~chosen.BinarySearch(knot);
            if (
                next >= 0
                && knot - (next == 0 ? 0 : chosen[next - 1]) >= gap
                && (next == chosen.Count || chosen[next] - knot >= gap / 2)
            )
            {
                chosen.Insert(next, knot);
            }
        }
        return chosen;
    }

    /// <summary>Those of the tables whose knots are at least so far apart, on average.</summary>
    public IEnumerable<double> SparseKnots(double gap) =>
        tables
            .Where(knots => knots.Length < 2 || knots[^1] - knots[0] >= gap * (knots.Length - 1))
            .SelectMany(knots => knots);

    public static Varies Along(Axis axis) => axis == Axis.Age ? Varies.Age : Varies.Tau;

    /// <summary>Adds a point to some sorted ones unless it is among them, and gives its place.</summary>
    public static int Insert(List<double> sorted, double point)
    {
        int place = sorted.BinarySearch(point - Margin) is int found && found < 0 ? ~found : found;
        if (place == sorted.Count || sorted[place] > point + Margin)
        {
            sorted.Insert(place, point);
        }
        return place;
    }
}
