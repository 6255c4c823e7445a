using MathNet.Numerics.LinearAlgebra;

namespace HepBGpu.Analysis.Pooling;

/// <summary>A normal effect with mean zero.</summary>
/// <param name="Kind">Effects of one kind have one variance.</param>
/// <param name="Level">Units that name the same kind and level share the effect; null is the unit's own.</param>
internal readonly record struct Effect(string Kind, string? Level = null);

/// <summary>
/// Observations y = Σ column × effect + noise, where each one's noise has the deviation that is given.
/// </summary>
internal sealed record Unit(double[] Observed, double[] Noise, IReadOnlyList<(Effect Effect, double[] Column)> Terms)
{
    /// <summary>The inner product of two columns, weighed by the precision of each observation.</summary>
    public double Dot(double[] first, double[] second)
    {
        double sum = 0;
        for (int index = 0; index < first.Length; index++)
        {
            sum += first[index] * second[index] / (Noise[index] * Noise[index]);
        }
        return sum;
    }

    /// <summary>
    /// With the noise that makes a normal fit a step towards a Student t one, given these effects: wider where they
    /// leave much unexplained.
    /// </summary>
    public Unit Reweighed(Vector<double> effects, double scale, double freedom) =>
        this with
        {
            Noise =
            [
                .. Observed.Select(
                    (value, row) =>
                    {
                        double left = value - Terms.Select((term, index) => term.Column[row] * effects[index]).Sum();
                        return Math.Sqrt((freedom * scale * scale + left * left) / (freedom + 1));
                    }
                ),
            ],
        };
}

/// <summary>The posterior of a unit's effects, in the order of its terms.</summary>
internal sealed record UnitPosterior(Vector<double> Mean, Matrix<double> Covariance);

/// <summary>
/// The exact posterior of a linear mixed model with known variances. Each unit's own effects are eliminated first, so
/// that only the shared ones make a large matrix.
/// </summary>
internal sealed class MixedModel
{
    private readonly IReadOnlyList<Unit> units;

    public MixedModel(IReadOnlyList<Unit> units, IReadOnlyDictionary<string, double> deviations)
    {
        this.units = units;
        Effect[] shared =
        [
            .. units.SelectMany(unit => unit.Terms.Select(term => term.Effect)).Where(IsShared).Distinct(),
        ];
        Dictionary<Effect, int> places = shared.Index().ToDictionary(each => each.Item, each => each.Index);
        double Precision(Effect effect) => Math.Pow(deviations[effect.Kind], -2);
        Matrix<double> precision = Matrix<double>.Build.DenseOfDiagonalArray([.. shared.Select(Precision)]);
        Vector<double> score = Vector<double>.Build.Dense(shared.Length);
        Reduced[] reduced = [.. units.Select(unit => new Reduced(unit, places, Precision))];
        Array.ForEach(reduced, unit => unit.AddTo(precision, score));
        Matrix<double> covariance = Inverse(precision);
        Vector<double> mean = covariance * score;
        Posteriors = [.. reduced.Select(unit => unit.Posterior(mean, covariance))];
    }

    public UnitPosterior[] Posteriors { get; }

    /// <summary>Each distinct effect of a kind, with its posterior mean and variance.</summary>
    public IEnumerable<(Effect Effect, double Mean, double Variance)> Effects(string kind) =>
        units
            .SelectMany(
                (unit, index) =>
                    unit
                        .Terms.Index()
                        .Where(term => term.Item.Effect.Kind == kind)
                        .Select(term => (Unit: index, Term: term.Index, term.Item.Effect))
            )
            .DistinctBy(each => (each.Effect, IsShared(each.Effect) ? (0, 0) : (each.Unit, each.Term)))
            .Select(each =>
                (
                    each.Effect,
                    Posteriors[each.Unit].Mean[each.Term],
                    Posteriors[each.Unit].Covariance[each.Term, each.Term]
                )
            );

    /// <summary>
    /// A kind's deviation after a step towards the greatest marginal likelihood (MacKay's), with a prior that counts as
    /// so many effects of a given size.
    /// </summary>
    public double Updated(string kind, double current, double prior, double weight)
    {
        (double squares, double known) = (weight * prior * prior, weight);
        foreach ((_, double mean, double variance) in Effects(kind))
        {
            squares += mean * mean;
            known += 1 - variance / (current * current);
        }
        return Math.Sqrt(squares / known);
    }

    private static bool IsShared(Effect effect) => effect.Level is not null;

    private static Matrix<double> Inverse(Matrix<double> matrix) =>
        matrix.RowCount == 0 ? matrix : matrix.Cholesky().Solve(Matrix<double>.Build.DenseIdentity(matrix.RowCount));

    /// <summary>Given the shared effects b, a unit's own are normal with mean m - K b and covariance C.</summary>
    private sealed class Reduced
    {
        private readonly int[] own;
        private readonly int[] shared;
        private readonly int[] places;
        private readonly Vector<double> m;
        private readonly Matrix<double> k;
        private readonly Matrix<double> c;
        private readonly Matrix<double> sharedPrecision;
        private readonly Vector<double> sharedScore;

        public Reduced(Unit unit, Dictionary<Effect, int> placeOf, Func<Effect, double> precisionOf)
        {
            ILookup<bool, int> terms = Enumerable
                .Range(0, unit.Terms.Count)
                .ToLookup(term => IsShared(unit.Terms[term].Effect));
            (own, shared) = ([.. terms[false]], [.. terms[true]]);
            places = Array.ConvertAll(shared, term => placeOf[unit.Terms[term].Effect]);
            Matrix<double> Gram(int[] rows, int[] columns) =>
                Matrix<double>.Build.Dense(rows.Length, columns.Length, (row, column) =>
                    unit.Dot(unit.Terms[rows[row]].Column, unit.Terms[columns[column]].Column)
                );
            Vector<double> Score(int[] rows) =>
                Vector<double>.Build.Dense(rows.Length, row => unit.Dot(unit.Terms[rows[row]].Column, unit.Observed));

            Matrix<double> cross = Gram(own, shared);
            c = Inverse(
                Gram(own, own)
                    + Matrix<double>.Build.DenseOfDiagonalArray([
                        .. own.Select(term => precisionOf(unit.Terms[term].Effect)),
                    ])
            );
            (m, k) = (c * Score(own), c * cross);
            sharedPrecision = Gram(shared, shared) - cross.TransposeThisAndMultiply(k);
            sharedScore = Score(shared) - cross.TransposeThisAndMultiply(m);
        }

        public void AddTo(Matrix<double> precision, Vector<double> score)
        {
            foreach ((int row, int place) in places.Index())
            {
                score[place] += sharedScore[row];
                foreach ((int column, int other) in places.Index())
                {
                    precision[place, other] += sharedPrecision[row, column];
                }
            }
        }

        public UnitPosterior Posterior(Vector<double> allMeans, Matrix<double> allCovariance)
        {
            Vector<double> b = Vector<double>.Build.Dense(places.Length, row => allMeans[places[row]]);
            Matrix<double> s = Matrix<double>.Build.Dense(places.Length, places.Length, (row, column) =>
                allCovariance[places[row], places[column]]
            );
            Matrix<double> ks = k * s;
            Matrix<double> joint = (c + ks.TransposeAndMultiply(k)).Append(-ks).Stack((-ks.Transpose()).Append(s));
            double[] means = [.. m - k * b, .. b];
            List<int> order = [.. own, .. shared];
            int[] at = [.. Enumerable.Range(0, order.Count).Select(term => order.IndexOf(term))];
            return new UnitPosterior(
                Vector<double>.Build.Dense(at.Length, row => means[at[row]]),
                Matrix<double>.Build.Dense(at.Length, at.Length, (row, column) => joint[at[row], at[column]])
            );
        }
    }
}
