using HepBGpu.Kernels.Scheme;
using HepBGpu.Scenarios;

namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// The fronts of tables with long periods, as the UN's five years are: one for each cohort that meets the corner of a
/// period and a band. Bands as wide as the periods share their cohorts, which all cross fixed edges in the same step.
/// </summary>
internal sealed class Periods
{
    /// <summary>A period or band is long if the axis holds no more than so many.</summary>
    private const int MostOfAxis = 25;

    /// <summary>
    /// From the first fineness on, those born at the turn of a period have an edge for life. From the second, so do
    /// those who then pass between bands. They are less than a level apart, so that no two levels miss the same.
    /// </summary>
    private const double WholeLives = 0.9,
        AllBands = 1.27;

    /// <summary>How many may be on the axis at once, at a fineness of one.</summary>
    private const int MostPresent = 32;

    private readonly Grid grid;
    private readonly double[] times;
    private readonly double[] lengths;

    /// <summary>By axis: zero and the edges of its bands, or nothing if nobody is on it.</summary>
    private readonly double[][] bands;

    public Periods(Grid grid, IEnumerable<Jumps> inTime, AxisFeatures[] axes, double length)
    {
        this.grid = grid;
        lengths = Array.ConvertAll(axes, axis => axis.Length);
        double gap = length / MostOfAxis;
        times = [.. new SortedSet<double>(inTime.SelectMany(jumps => jumps.SparseKnots(gap))) { grid.Start }];
        bands = Array.ConvertAll<AxisFeatures, double[]>(axes, axis =>
            axis.Program.Compartments.Count == 0 ? [] : [.. new SortedSet<double>(axis.InSlopes.SparseKnots(gap)) { 0 }]
        );
    }

    /// <summary>Each front is followed at least up to <paramref name="childhood"/>.</summary>
    public void Add(List<Release> releases, double fineness, double childhood)
    {
        for (int axis = 0; axis < bands.Length && times.Length > 1; axis++)
        {
            double length = lengths[axis];
            double until = fineness < WholeLives ? Math.Max(childhood, fineness * length) : Edge.Lifelong;
            List<Release> own = [];
            HashSet<double> births = [];
            foreach (double time in times)
            {
                foreach (double band in bands[axis])
                {
                    if ((band == 0 || fineness >= AllBands) && births.Add(Math.Round(time - band, 6)))
                    {
                        own.Add(new Release(time - grid.Start, axis, band, until - Jumps.Margin));
                    }
                    else if (time == grid.Start && band < length / MostOfAxis)
                    {
                        // The infants of the first state settle differently from those just older.
                        releases.Add(new Release(0, axis, band, until - Jumps.Margin));
                    }
                }
            }
            bool areFew = own.Count * length / (length + grid.Years) <= MostPresent * fineness * fineness;
            releases.AddRange(areFew ? own : own.FindAll(release => release.Position == 0));
        }
    }
}
