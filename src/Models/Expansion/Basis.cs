using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Expansion;

/// <summary>The Gauss nodes on [0, 1], and Lagrange's polynomials through them.</summary>
internal sealed class Basis
{
    public Basis(int count)
    {
        (Nodes, Weights) = (new double[count], new double[count]);
        for (int node = 0; node < count; node++)
        {
            // Newton's method on Legendre's polynomial, from Tricomi's guess.
            (double x, double slope) = (-Math.Cos(Math.PI * (node + 0.75) / (count + 0.5)), 0);
            for (int round = 0; round < 8; round++)
            {
                (double value, double before) = (x, 1);
                for (int degree = 2; degree <= count; degree++)
                {
                    (value, before) = (((2 * degree - 1) * x * value - (degree - 1) * before) / degree, value);
                }
                slope = count * (x * value - before) / (x * x - 1);
                x -= value / slope;
            }
            (Nodes[node], Weights[node]) = ((1 + x) / 2, 1 / ((1 - x * x) * slope * slope));
        }
    }

    public double[] Nodes { get; }
    public double[] Weights { get; }
    public int Count => Nodes.Length;

    public double Value(int node, double x)
    {
        double value = 1;
        for (int other = 0; other < Count; other++)
        {
            value *= other == node ? 1 : (x - Nodes[other]) / (Nodes[node] - Nodes[other]);
        }
        return value;
    }

    public Expr Value(Algebra algebra, int node, Expr x) =>
        Others(node)
            .Select(other => algebra.Subtract(x, algebra.Number(other)))
            .Aggregate(algebra.Number(1 / Spread(node)), algebra.Multiply);

    /// <summary>Of one node's polynomial, at another node.</summary>
    public double Slope(int node, int at) => Spread(at) / Spread(node) / (Nodes[at] - Nodes[node]);

    private IEnumerable<double> Others(int node) => Nodes.Where((_, other) => other != node);

    private double Spread(int node) => Others(node).Aggregate(1.0, (product, other) => product * (Nodes[node] - other));
}
