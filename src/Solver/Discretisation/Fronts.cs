using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Lowering;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>When and where a moving edge starts, and the position from which it may end.</summary>
internal readonly record struct Release(double Time, int Axis, double Position, double Until);

/// <summary>
/// The jumps and kinks that travel with the people. One starts wherever a break in time meets position zero, or meets a
/// break in position of the same term. Each that an edge follows costs an element, and a step at every fixed edge, so
/// on coarse levels the lesser ones are followed only through the ages at which rates and outputs have sharp bands,
/// if few live to the sharp end of the axis.
/// </summary>
internal sealed class Fronts
{
    /// <summary>
    /// As shares of the axis: how far fronts that are close to another are followed, and those of yearly tables,
    /// at a fineness of one.
    /// </summary>
    private const double Close = 0.005,
        Childhood = 0.05,
        Parenthood = 0.5;

    /// <summary>
    /// A table's jump is followed if it is this share of the table at a fineness of one, and always if large.
    /// </summary>
    private const double SmallJump = 0.004,
        LargeJump = 0.015;

    private const int ManyJumps = 32;

    private readonly Periods periods;
    private readonly List<Origin> origins = [];
    private readonly AxisFeatures[] axes;
    private readonly Grid grid;
    private readonly double length;

    public Fronts(Study study, CellProgram program, AxisFeatures[] axes, double length)
    {
        (this.axes, grid, this.length) = (axes, study.Grid, length);
        Model model = study.Model;
        HashSet<Expr> seen = [];
        foreach ((Compartment compartment, Expr value) in model.Births)
        {
            Add(compartment, value, makesJumps: true);
        }
        foreach (Flow flow in model.Flows)
        {
            Add(flow.From, flow.Rate, flow.Entry is Entry.Birth or Entry.Restart || Impulses.In(flow.Rate).Count > 0);
        }
        foreach ((Compartment compartment, Expr value) in model.Sources)
        {
            Add(compartment, value, makesJumps: false);
        }
        periods = new Periods(grid, origins.Select(origin => origin.InTime), axes, length);

        void Add(Compartment compartment, Expr term, bool makesJumps)
        {
            if (term.Has(Varies.Time) && program.Compartments.Contains(compartment) && seen.Add(term))
            {
                Expr local = model.Algebra.Rewrite(term, node => node.Op == Op.Integral ? model.Algebra.One : null);
                var inTime = new Jumps(study, [term], Varies.Time);
                double[] sizes = makesJumps ? SizesAt(inTime.Knots, term) : new double[inTime.Knots.Length];
                origins.Add(
                    new Origin(
                        inTime,
                        sizes,
                        compartment.Axis == Axis.Tau ? 1 : 0,
                        new Jumps(study, [local], Jumps.Along(compartment.Axis))
                    )
                );
            }
        }
    }

    public bool AreSwept =>
        origins.Exists(origin => !(origin.InTime.Breaks.AreAllShared && origin.InPosition.Breaks.AreAllShared));

    /// <summary>All knots of a table are followed for life only where there are few, or the level is fine.</summary>
    private static bool FollowsKnots(double count, double fineness) => count <= 2 * fineness * fineness * fineness;

    /// <summary>
    /// Adds the fronts that a level follows, and says whether those are all but the slight ones of tables.
    /// </summary>
    public bool Add(List<Release> releases, double[] parameters, Level level, MemberEdges[] edges)
    {
        // Of those that start within a run, only so many are on the axis at once.
        double present = Math.Min(1, length / grid.Years);
        double fineness = level.Fineness;
        double most = 24 + 8 * fineness * fineness * fineness;
        double childhood = Childhood * length * Math.Max(1, fineness * fineness * fineness);
        foreach (AxisFeatures axis in axes)
        {
            childhood = axis.DiesOut ? childhood : Edge.Lifelong;
            childhood = axis.InRates.Breaks.Of(parameters) is [.., double last] ? Math.Max(childhood, last) : childhood;
        }
        bool areAll = true;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double[] breaks = axes[axis].InSlopes.Breaks.Of(parameters);
            double[] knots = axes[axis].InSlopes.Knots;
            AddAt(grid.Start, axis, breaks.Length <= most ? breaks : [], Edge.Lifelong);
            AddAt(grid.Start, axis, FollowsKnots(knots.Length, fineness) ? knots : [], Edge.Lifelong);
            AddAt(
                grid.Start,
                axis,
                axes[axis].KeepsCohorts(level) ? Young(edges[axis].Shared, level) : [],
                Edge.Lifelong
            );
            areAll &= breaks.Length <= most;
        }

        int first = releases.Count;
        foreach (Origin origin in origins)
        {
            foreach (double time in origin.InTime.Breaks.Of(parameters))
            {
                AddAt(time, origin.Axis, origin.InPosition.Breaks.Of(parameters), Edge.Lifelong);
            }
        }
        if ((releases.Count - first) * present > most && releases.Skip(first).Distinct().Count() * present > most)
        {
            releases.RemoveRange(first, releases.Count - first);
            areAll = false;
        }
        if (grid.Effort == Effort.TotalsOnly)
        {
            return false;
        }
        foreach (Origin origin in origins)
        {
            bool follows = FollowsKnots(origin.Sizes.Length * present, fineness);
            double[] positions = origin.InPosition.Breaks.Of(parameters);
            positions = FollowsKnots(origin.Sizes.Length * present * origin.InPosition.Knots.Length, fineness)
                ? [.. positions.Union(origin.InPosition.Knots).Order()]
                : positions;

            // The errors of many small steps in a row mostly cancel.
            double crowding = Math.Max(1, origin.JumpCount * present / ManyJumps);
            double least = follows ? 0 : Math.Min(LargeJump, SmallJump / Math.Pow(fineness, 5)) * crowding * crowding;
            for (int knot = 0; knot < origin.Sizes.Length; knot++)
            {
                if (origin.Sizes[knot] >= least)
                {
                    AddAt(
                        origin.InTime.Knots[knot],
                        origin.Axis,
                        positions,
                        follows ? Edge.Lifelong : Math.Max(childhood, Parenthood * fineness * length)
                    );
                }
            }
        }
        periods.Add(releases, fineness, childhood);
        return areAll;

        // A front that starts just ahead of another is a lesser one.
        void AddAt(double time, int axis, double[] positions, double until)
        {
            for (int other = 0; other < axes.Length; other++)
            {
                if (axes[other].Program.Compartments.Count == 0)
                {
                    continue;
                }
                releases.Add(new Release(time - grid.Start, other, 0, until - Jumps.Margin));
                double lasting = 0;
                foreach (double position in other == axis ? positions : [])
                {
                    bool isLesser = position - lasting < Close * axes[axis].Length / Math.Pow(fineness, 4);
                    releases.Add(
                        new Release(
                            time - grid.Start,
                            axis,
                            position,
                            (isLesser ? Math.Min(until, childhood) : until) - Jumps.Margin
                        )
                    );
                    lasting = isLesser ? lasting : position;
                }
            }
        }
    }

    /// <summary>The largest jump of a term's tables at each knot, as a share of the table's largest value.</summary>
    private static double[] SizesAt(double[] knots, Expr term)
    {
        double[] sizes = new double[knots.Length];
        foreach (Expr node in Expr.Walk([term]))
        {
            if (node.Table is not { Time: { Varies: true, IsLinear: false } } table)
            {
                continue;
            }
            int width = table.Position.Points.Length;
            double largest = table.Values.Max(Math.Abs) + double.Epsilon;
            for (int entry = width; entry < table.Values.Length; entry++)
            {
                if (Array.BinarySearch(knots, table.Time.Points[entry / width]) is >= 0 and int knot)
                {
                    sizes[knot] = Math.Max(
                        sizes[knot],
                        Math.Abs(table.Values[entry] - table.Values[entry - width]) / largest
                    );
                }
            }
        }
        return sizes;
    }

    /// <summary>
    /// Those who are young at the start differ most from each other, so some of their edges stay with them as they age
    /// into wide elements.
    /// </summary>
    private static double[] Young(double[] shared, Level level)
    {
        List<double> chosen = [];
        double wanted = shared[^1] / 16;
        double youngest = level.Fineness < 2 ? wanted : wanted / Math.Pow(level.Fineness, 3);
        double ratio = Math.Clamp(Math.Pow(4, 2.25 / level.Fineness), 1.5, 4);
        for (; wanted >= youngest && shared.Length > 2; wanted /= ratio)
        {
            int nearest = 1;
            for (int edge = 2; edge + 1 < shared.Length; edge++)
            {
                nearest = shared[edge] * shared[edge - 1] < wanted * wanted ? edge : nearest;
            }
            Jumps.Insert(chosen, shared[nearest]);
        }
        return [.. chosen];
    }

    /// <summary>
    /// A term's breaks in time, with the size of the jump that each knot makes, and its breaks in position.
    /// </summary>
    private sealed record Origin(Jumps InTime, double[] Sizes, int Axis, Jumps InPosition)
    {
        public int JumpCount { get; } = Sizes.Count(size => size > 0);
    }
}
