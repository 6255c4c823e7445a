namespace HepBGpu.Solver.Discretisation;

/// <summary>Nodes and weights on [0, 1], largest node first, as cohorts store theirs.</summary>
internal sealed class Quadrature(double[] nodes, double[] weights)
{
    private const int MostPoints = 16;

    private static readonly Quadrature[] GaussRules = [.. Enumerable.Range(0, MostPoints + 1).Select(CreateGauss)];

    /// <summary>The rule of the cohort being born, with a node on its oldest edge.</summary>
    public static Quadrature Radau { get; } = new([1, 1.0 / 3], [0.25, 0.75]);

    /// <summary>One node that stands for a whole range.</summary>
    public static Quadrature Mean => Gauss(1);

    public double[] Nodes { get; } = nodes;
    public double[] Weights { get; } = weights;
    public int Count => Nodes.Length;

    public static Quadrature Gauss(int points) => GaussRules[points];

    /// <summary>The polynomial that is one at a node and zero at the others.</summary>
    public double Lagrange(int node, double x)
    {
        double above = 1;
        double below = 1;
        for (int other = 0; other < Nodes.Length; other++)
        {
            if (other != node)
            {
                above *= x - Nodes[other];
                below *= Nodes[node] - Nodes[other];
            }
        }
        return above / below;
    }

    // Newton's method on the Legendre polynomial. A library has these too, but loading it would cost a short run a
    // tenth of its time.
    private static Quadrature CreateGauss(int count)
    {
        double[] nodes = new double[count];
        double[] weights = new double[count];
        for (int node = 0; node < count; node++)
        {
            double x = Math.Cos(Math.PI * (node + 0.75) / (count + 0.5));
            double slope = 0;
            for (int round = 0; round < 8; round++)
            {
                double value = 1;
                double lower = 0;
                for (int degree = 1; degree <= count; degree++)
                {
                    (value, lower) = (((2 * degree - 1) * x * value - (degree - 1) * lower) / degree, value);
                }
                slope = count * (x * value - lower) / (x * x - 1);
                x -= value / slope;
            }
            (nodes[node], weights[node]) = ((1 + x) / 2, 1 / ((1 - x * x) * slope * slope));
        }
        return new Quadrature(nodes, weights);
    }
}
