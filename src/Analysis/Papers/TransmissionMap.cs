using HepBGpu.Analysis.Bifurcation;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Papers;

/// <summary>
/// Endemic states counted over transmission and a second parameter, in a model whose G is proportional to transmission.
/// </summary>
internal static class TransmissionMap
{
    /// <summary>One G curve serves a whole row, where a <see cref="RegionMap"/> solves each cell.</summary>
    /// <param name="study">The scenario.</param>
    /// <param name="factors">Transmission along a row, over the scenario's own.</param>
    /// <param name="up">The second parameter.</param>
    /// <param name="rows">How many of its values to take.</param>
    /// <param name="parallel">The threads.</param>
    public static int[][] Of(Study study, double[] factors, ParameterRange up, int rows, ParallelOptions parallel)
    {
        Study swept = ParameterRange.Sweep(study, rows, up);
        var model = new SteadyModel(swept, null);
        return Threads.Map([.. swept.Design.Rows(0).Select(row => row[0])], parallel, value =>
        {
            double[] parameters = [value, .. swept.NewParameters()[1..]];
            List<(double Force, double G)> curve = ForceCurve.Of(model.For(parameters).Result, parameters);
            return Array.ConvertAll(factors, factor =>
                curve.Zip(curve[1..]).Count(pair => factor * pair.First.G > 1 != factor * pair.Second.G > 1)
            );
        });
    }
}
