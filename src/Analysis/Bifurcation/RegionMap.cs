using HepBGpu.Analysis.States;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Bifurcation;

/// <summary>How many endemic states there are, over a grid of two parameters.</summary>
/// <param name="Across">The parameter that changes along a row.</param>
/// <param name="Up">The parameter that changes from row to row.</param>
/// <param name="States">By row; -1 where the population has no steady state.</param>
/// <param name="RControl">By row.</param>
internal sealed record RegionMap(ParameterRange Across, ParameterRange Up, int[][] States, double[][] RControl)
{
    public const int MostCells = 500;

    private const double Tolerance = 1e-3;

    /// <summary>Of the cell where the search was least sure.</summary>
    public Search Search { get; private init; }

    /// <summary>The scenario with a member for each cell.</summary>
    public static Study Sweep(Study study, ParameterRange across, ParameterRange up, int cells) =>
        cells is < 2 or > MostCells
            ? throw new InputException($"a map has from 2 to {MostCells} cells a side, not {cells}.")
            : ParameterRange.Sweep(study, cells, up, across);

    public static RegionMap Of(
        Study study,
        ParameterRange across,
        ParameterRange up,
        int cells,
        double? year,
        ParallelOptions parallel,
        Action<int>? counted = null
    )
    {
        var model = new SteadyModel(Sweep(study, across, up, cells), year, parallel.CancellationToken);
        List<Cell> found = [];
        foreach (Analysed<Cell>[] batch in SweepAnalysis.Run(model.Study, Count, parallel))
        {
            found.AddRange(batch.Select(cell => cell.Result ?? new Cell(-1, double.NaN, Search.Complete)));
            counted?.Invoke(found.Count);
        }
        return new RegionMap(
            across,
            up,
            [.. found.Select(cell => cell.States).Chunk(cells)],
            [.. found.Select(cell => cell.R).Chunk(cells)]
        )
        {
            Search = found.Max(cell => cell.Search),
        };

        Cell Count(double[] parameters) =>
            model.Solve(problem => On(problem, parameters), cell => [cell.States, cell.R]).Result;

        static Cell On(SteadyProblem problem, double[] parameters)
        {
            var equilibria = new Equilibria(problem, parameters, Tolerance);
            return new(
                equilibria.Endemic.Count,
                new Thresholds(problem, parameters, Tolerance).RControl,
                equilibria.Search
            );
        }
    }

    public double[] Values(ParameterRange range) =>
        [.. Enumerable.Range(0, States.Length).Select(cell => range.At(cell / (States.Length - 1.0)))];

    private sealed record Cell(int States, double R, Search Search);
}
