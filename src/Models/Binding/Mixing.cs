using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

/// <summary>
/// What <c>mix(matrix, x, people)</c> means: at each age, the contacts with each band times the share that x is of that
/// band.
/// </summary>
internal static class Mixing
{
    /// <summary>
    /// The entries of a matrix of up to so many bands are numbers of the model's, and no part of its code, so that
    /// countries share one compiled kernel. A larger one's would weigh on each member's memory.
    /// </summary>
    private const int MostBandsAsNumbers = 20;

    public static Expr Of(ModelBuilder model, MatrixPhrase matrix, Expr x, Expr people)
    {
        (Algebra algebra, int bands) = (model.Algebra, matrix.Edges.Length);
        Expr[][] contacts = model.Matrices.GetValueOrDefault(matrix)
            ?? (model.Matrices[matrix] = Array.ConvertAll(matrix.Contacts, row => Array.ConvertAll(row, Entry)));
        Expr[] within = [.. Enumerable.Range(0, bands).Select(Indicator)];
        Expr[] amounts = Array.ConvertAll(within, band => algebra.Integral(Axis.Age, algebra.Multiply(band, x)));

        // An empty band, such as one past the last age, infects nobody.
        Expr[] perPerson = Array.ConvertAll(within, band =>
            algebra.Divide(
                algebra.One,
                algebra.Add(algebra.Integral(Axis.Age, algebra.Multiply(band, people)), algebra.Number(1e-30))
            )
        );
        Expr[] shares = [.. amounts.Zip(perPerson, algebra.Multiply)];
        return algebra.Make(
            Op.Whole,
            algebra.Sum([.. within.Select((band, own) => algebra.Multiply(band, Felt(own)))])
        );

        // Balanced, the contacts of i with j are (c[i][j] N[i] + c[j][i] N[j]) / 2 N[i].
        Expr Felt(int own) =>
            !matrix.Reciprocal
                ? Weighted(shares, other => contacts[own][other])
                : algebra.Add(
                    Weighted(shares, other => contacts[own][other]),
                    algebra.Multiply(perPerson[own], Weighted(amounts, other => contacts[other][own]))
                );

        Expr Weighted(Expr[] values, Func<int, Expr> weight) =>
            algebra.Sum([.. values.Select((value, band) => algebra.Multiply(weight(band), value))]);

        Expr Entry(double count)
        {
            double value = matrix.Reciprocal ? count / 2 : count;
            if (bands is 1 or > MostBandsAsNumbers || value == 0)
            {
                return algebra.Number(value);
            }
            model.Parameters.Add(new NumericParameter("", value, new Core.Label("1", "")));
            return algebra.Parameter(model.Parameters.Count - 1);
        }

        Expr Indicator(int band)
        {
            int[] steps = [.. new[] { 0, band, band + 1 }.Distinct().Where(step => step < bands)];
            var table = new Lookup(
                new Knots(Array.ConvertAll(steps, step => matrix.Edges[step]), IsLinear: false),
                Knots.None,
                Array.ConvertAll(steps, step => step == band ? 1.0 : 0)
            );
            return algebra.Lookup(table, algebra.Position(Axis.Age), algebra.Zero);
        }
    }
}
