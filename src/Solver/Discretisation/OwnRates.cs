using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Discretisation;

/// <summary>The rates at which some compartments change by themselves, at the start.</summary>
internal sealed class OwnRates(Algebra algebra, Equations equations, List<Compartment> compartments, double start)
{
    private readonly Formula rates = new(
        compartments.ConvertAll(one => LinearPart.Of(algebra, equations.Slopes[one.Symbol.Index], one.Symbol))
    );

    /// <summary>The fastest just past a position. One that reads a parameter that is NaN does not count.</summary>
    public double Fastest(double[] parameters, double position, out Compartment? compartment)
    {
        Span<double> values = stackalloc double[rates.Count];
        rates.Evaluate(parameters, position + 1e-3, start, values);
        (double fastest, compartment) = (0, null);
        for (int index = 0; index < values.Length; index++)
        {
            if (Math.Abs(values[index]) > fastest)
            {
                (fastest, compartment) = (Math.Abs(values[index]), compartments[index]);
            }
        }
        return fastest;
    }
}
