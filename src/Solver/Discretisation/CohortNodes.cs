namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// Cohorts that partition an axis, each a polynomial in birth time. Births are cut into blocks of one period, and a
/// block is halved again and again where it is near birth or near a break in a rate or a pulse.
/// </summary>
internal sealed class CohortNodes : INodeSet
{
    private const int NewbornNodes = 2;

    private readonly List<Cohort>[] phases;
    private readonly double step;

    public CohortNodes(Mesh mesh, double step, double ageMax, double[] rateBreaks, double[] pulseAges)
    {
        this.step = step;
        double[] breaks = [.. rateBreaks, .. pulseAges];
        phases = new List<Cohort>[mesh.Period];
        for (int phase = 0; phase < Period; phase++)
        {
            List<Cohort> cohorts = phases[phase] = [];
            for (int block = (int)Math.Ceiling((ageMax / step - phase) / Period - 1e-9) - 1; block >= -1; block--)
            {
                Split(cohorts, new Cohort(phase + block * Period, Period));
            }
            Capacity = Math.Max(Capacity, NodesAt(phase) + NewbornNodes);
        }

        void Split(List<Cohort> cohorts, Cohort cohort)
        {
            if (
                cohort.Youngest >= 0
                && (cohort.Width == 1 || cohort.Width * mesh.Grading <= Distance(cohort, breaks) * (1 + 1e-9))
            )
            {
                cohorts.AddRange(cohort.Width == 1 ? Cut(cohort, pulseAges) : [cohort]);
            }
            else if (cohort.Oldest > 0)
            {
                double younger = Math.Floor(cohort.Width / 2);
                Split(cohorts, new Cohort(cohort.Youngest + younger, cohort.Width - younger));
                Split(cohorts, cohort with { Width = younger });
            }
        }
    }

    public int Period => phases.Length;
    public int Capacity { get; }

    public int NodesAt(int phase) => phases[phase].Sum(cohort => cohort.Rule.Count);

    public (double Position, double Weight)[] Points(int phase) =>
        [
            .. phases[phase]
                .SelectMany(cohort =>
                    cohort.Rule.Nodes.Zip(cohort.Rule.Weights, (node, weight) =>
                        ((cohort.Youngest + cohort.Width * node) * step, cohort.Width * weight * step)
                    )
                ),
        ];

    public List<Remap> Regrid(int phase)
    {
        List<Cohort> aged =
        [
            .. phases[phase].Select(cohort => cohort with { Youngest = cohort.Youngest + 1 }),
            new Cohort(0, 1),
        ];
        List<Remap> remaps = [];
        int first = 0;
        int firstNode = 0;
        foreach (Cohort target in phases[(phase + 1) % Period])
        {
            while (aged[first].Youngest >= target.Oldest)
            {
                firstNode += aged[first++].Rule.Count;
            }
            for (int node = 0; node < target.Rule.Count; node++)
            {
                remaps.Add(
                    aged[first] == target
                        ? new Remap(firstNode + node, Remap.Copy)
                        : new Remap(firstNode, Project(aged, first, target, node))
                );
            }
        }
        return remaps;
    }

    public void Place(Stencil stencil, int phase, int row)
    {
        PlaceCohorts(stencil, phase, row / 2.0);
        stencil.Open(Quadrature.Radau, row * step / 2);
        if (row == 0)
        {
            stencil.AddPoint(0, 1);
        }
        stencil.AddProjection(0, row * step / 2);
    }

    public void PlaceInitial(Stencil stencil) => PlaceCohorts(stencil, 0, 0);

    /// <summary>The weights that give one node of the target from the cohorts that overlap it.</summary>
    private static double[] Project(List<Cohort> sources, int first, Cohort target, int node)
    {
        List<double> weights = [];
        Quadrature gauss = Quadrature.Gauss(Cohort.MostNodes);
        for (int index = first; index < sources.Count && sources[index].Oldest > target.Youngest; index++)
        {
            Cohort source = sources[index];
            double from = Math.Max(source.Youngest, target.Youngest);
            double length = Math.Min(source.Oldest, target.Oldest) - from;
            for (int sourceNode = 0; sourceNode < source.Rule.Count; sourceNode++)
            {
                double sum = 0;
                for (int point = 0; point < gauss.Count; point++)
                {
                    double offset = length * gauss.Nodes[point];
                    sum +=
                        gauss.Weights[point]
                        * target.Rule.Lagrange(node, (from - target.Youngest + offset) / target.Width)
                        * source.Rule.Lagrange(sourceNode, (from - source.Youngest + offset) / source.Width);
                }
                weights.Add(sum * length / (target.Width * target.Rule.Weights[node]));
            }
        }
        return [.. weights];
    }

    /// <summary>
    /// Cuts a cohort where a pulse will stand at the start or the end of the step, so that none ever meets it in part.
    /// </summary>
    private IEnumerable<Cohort> Cut(Cohort cohort, double[] pulseAges)
    {
        // Rounding to a binary fraction keeps the edges exact as they age.
        IEnumerable<double> cuts = pulseAges
            .Select(age => Math.Round(age / step * 0x4000000) / 0x4000000)
            .SelectMany(at => (double[])[at, at - 1]);
        double[] edges =
        [
            cohort.Oldest,
            .. cuts.Where(at => at > cohort.Youngest + 2 * Pulse.Slack && at < cohort.Oldest - 2 * Pulse.Slack)
                .Distinct()
                .OrderDescending(),
            cohort.Youngest,
        ];
        return edges.Zip(edges.Skip(1), (older, younger) => new Cohort(younger, older - younger));
    }

    private void PlaceCohorts(Stencil stencil, int phase, double moved)
    {
        foreach (Cohort cohort in phases[phase])
        {
            stencil.Open(cohort.Rule, cohort.Width * step);
            stencil.AddProjection((cohort.Youngest + moved) * step, (cohort.Oldest + moved) * step);
        }
    }

    /// <summary>How near the cohort comes to birth or a break during the step, in years.</summary>
    private double Distance(Cohort cohort, double[] breaks)
    {
        double youngest = cohort.Youngest * step;
        double oldest = (cohort.Oldest + 1) * step;
        double nearest = youngest;
        foreach (double position in breaks)
        {
            nearest = Math.Min(nearest, Math.Max(youngest - position, position - oldest));
        }
        return nearest;
    }

    /// <summary>Those aged from <paramref name="Youngest"/> to <see cref="Oldest"/> steps.</summary>
    private readonly record struct Cohort(double Youngest, double Width)
    {
        public const int MostNodes = 4;

        public double Oldest => Youngest + Width;
        public Quadrature Rule =>
            Quadrature.Gauss(
                Width <= 2 ? 2
                : Width < Mesh.ShortestPeriod ? 3
                : MostNodes
            );
    }
}
