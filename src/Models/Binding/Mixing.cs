using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

/// <summary>
/// What <c>mix(matrix, x, people)</c> means: at each age, the contacts with each band times the share that x is of that
/// band.
/// </summary>
internal static class Mixing
{
    public static Expr Of(Algebra algebra, MatrixPhrase matrix, Expr x, Expr people)
    {
        int bands = matrix.Edges.Length;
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
                ? Weighted(shares, other => matrix.Contacts[own][other])
                : algebra.Add(
                    Weighted(shares, other => matrix.Contacts[own][other] / 2),
                    algebra.Multiply(perPerson[own], Weighted(amounts, other => matrix.Contacts[other][own] / 2))
                );

        Expr Weighted(Expr[] values, Func<int, double> weight) =>
            algebra.Sum([.. values.Select((value, band) => algebra.Multiply(algebra.Number(weight(band)), value))]);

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
