namespace HepBGpu.Solver.Discretisation;

/// <summary>
/// Single characteristics, born a period apart, that give the age profiles. They feel the integrals and add nothing to
/// them, so a profile is as sharp as the solution however wide the cohorts are.
/// </summary>
internal sealed class ProfileNodes(int period, int characteristics, double step) : INodeSet
{
    private const double Nudge = 1e-7;

    public int Period => period;
    public int Capacity => characteristics;

    public int NodesAt(int phase) => characteristics;

    public (double Position, double Weight)[] Points(int phase) =>
        [
            .. Enumerable
                .Range(1, characteristics)
                .Select(older => (((long)(characteristics - older) * period + phase) * step, 0.0)),
        ];

    public List<Remap> Regrid(int phase) =>
        phase + 1 < period
            ? []
            : [.. Enumerable.Range(1, characteristics - 1).Select(source => new Remap(source, Remap.Copy))];

    public void Place(Stencil stencil, int phase, int row)
    {
        for (long characteristic = characteristics - 1; characteristic >= 0; characteristic--)
        {
            double from = (characteristic * period + phase) * step;
            double to = from + step;
            double first = from == 0 ? 0 : from + Nudge * step;
            double last = to - Nudge * step;
            stencil.Open(Quadrature.Mean, 0);
            if (stencil.HasBreakIn(first, last))
            {
                stencil.AddProjection(from, to);
            }
            else if (row == 1)
            {
                // The middle value that makes Simpson's rule give the true mean.
                stencil.AddProjection(from, to, 1.5);
                stencil.AddPoint(first, -0.25);
                stencil.AddPoint(last, -0.25);
            }
            else
            {
                stencil.AddPoint(row == 0 ? first : last, 1);
            }
        }
    }

    public void PlaceInitial(Stencil stencil)
    {
        for (long characteristic = characteristics - 1; characteristic >= 0; characteristic--)
        {
            // Rounding keeps a node at age 15 from falling on the wrong side of `a >= 15`.
            stencil.Open(Quadrature.Mean, 0);
            stencil.AddPoint(Math.Round(characteristic * period * step, 11), 1);
        }
    }
}
