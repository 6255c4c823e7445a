using HepBGpu.Core;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Calibration;

/// <summary>
/// Reads [fit.correlation], a Gaussian copula. If z is standard normal and L L' = R, then L z has the correlations R,
/// and each of its coordinates is still standard normal, so each prior keeps its own distribution.
/// </summary>
internal sealed class Copula
{
    private const double Rounding = 1e-9;

    private readonly string[] names = [];
    private readonly int[] places = [];
    private readonly double[][] lower = [];

    /// <param name="setting">The table, if there is one.</param>
    /// <param name="priors">The names of the first coordinates of a point.</param>
    public Copula(Setting? setting, string[] priors)
    {
        if (setting?.AsSection().Allow("names", "matrix") is Section spec)
        {
            names = Names(spec.Require("names", "[\"beta\", \"gamma\"]"), priors);
            places = Array.ConvertAll(names, name => Array.IndexOf(priors, name));
            lower = Factor(Cells(spec.Require("matrix", "[[1, -0.5], [-0.5, 1]]")));
        }
    }

    public double[] Correlate(double[] point)
    {
        double[] correlated = [.. point];
        for (int row = 0; row < places.Length; row++)
        {
            correlated[places[row]] = lower[row].Select((weight, column) => weight * point[places[column]]).Sum();
        }
        return correlated;
    }

    private static string[] Names(Setting list, string[] priors)
    {
        List<string> names = [];
        foreach (Setting item in list.AsList())
        {
            string name = item.AsText();
            if (!priors.Contains(name))
            {
                throw item.Error($"'{name}' has no prior under [fit.priors]", Spelling.Suggest(name, priors));
            }
            names.Add(
                names.Contains(name)
                    ? throw item.Error($"'{name}' is named twice", "Remove one, with its row and column of the matrix.")
                    : name
            );
        }
        return [.. names];
    }

    private Setting[][] Cells(Setting matrix)
    {
        string mend = $"Give a row and a column for each of the {names.Length} names, as in [[1, -0.5], [-0.5, 1]].";
        IReadOnlyList<Setting> rows = matrix.AsList();
        if (rows.Count != names.Length)
        {
            throw matrix.Error($"the matrix must have {names.Length} rows, and has {rows.Count}", mend);
        }
        return
        [
            .. rows.Select(
                (row, index) =>
                    row.AsList().Count == names.Length
                        ? row.AsList().ToArray()
                        : throw row.Error(
                            $"the matrix is not square: the row of '{names[index]}' has length {row.AsList().Count}",
                            mend
                        )
            ),
        ];
    }

    private double Correlation(Setting[][] cells, int row, int column)
    {
        Setting cell = cells[row][column];
        (double value, double mirror) = (cell.AsNumber(), cells[column][row].AsNumber());
        string pair = $"'{names[row]}' with '{names[column]}' is {Numbers.Show(value)}";
        if (row == column ? Math.Abs(value - 1) > Rounding : Math.Abs(value) >= 1)
        {
            throw cell.Error(
                $"the correlation of {pair}",
                "The diagonal must be 1, and the rest above -1 and below 1. "
                    + "Divide a covariance by the standard deviations of its row and column."
            );
        }
        return Math.Abs(value - mirror) <= Rounding
            ? value
            : throw cell.Error(
                $"the matrix is not symmetric: {pair} here, and {Numbers.Show(mirror)} across the diagonal",
                "Make them equal."
            );
    }

    /// <summary>Cholesky's, by hand so that a failure can name its row.</summary>
    private double[][] Factor(Setting[][] cells)
    {
        double[][] factor =
        [
            .. cells.Select(
                (_, row) => Enumerable.Range(0, row + 1).Select(column => Correlation(cells, row, column)).ToArray()
            ),
        ];
        for (int row = 0; row < factor.Length; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double rest = factor[row][column];
                for (int earlier = 0; earlier < column; earlier++)
                {
                    rest -= factor[row][earlier] * factor[column][earlier];
                }
                factor[row][column] =
                    column < row ? rest / factor[column][column]
                    : rest > Rounding ? Math.Sqrt(rest)
                    : throw cells[row]
                        [row]
                        .Error(
                            $"the matrix is not positive definite: the correlations of '{names[row]}' "
                                + "cannot hold together with those of the names before it",
                            "If they were rounded, give more digits. Otherwise move them towards 0."
                        );
            }
        }
        return factor;
    }
}
