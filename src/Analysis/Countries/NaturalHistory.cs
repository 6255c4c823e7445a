using HepBGpu.Tables.Files;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace HepBGpu.Analysis.Countries;

/// <summary>
/// A summary of the posterior of the course of infection. Each parameter is about normal in its square root, or in that
/// of its complement if it is near one; a score is that root, standardised.
/// </summary>
/// <param name="Mean">Of the roots. The model's defaults are the values there.</param>
/// <param name="Deviation">Of the roots.</param>
/// <param name="Least">Of the scores.</param>
/// <param name="Most">Of the scores.</param>
/// <param name="Cholesky">The rows of the lower triangle of the scores' correlation.</param>
internal sealed record NaturalHistory(
    double[] Mean,
    double[] Deviation,
    double[] Least,
    double[] Most,
    double[][] Cholesky
)
{
    public const string File = "natural_history/gambia_posterior.csv";

    // Its rates of horizontal transmission, and the ratio for HBeAg in them, belong to another way of mixing.
    private static readonly (string Name, string Column)[] Parameters =
    [
        ("mtct_hbeag", "mtct_prob_e"),
        ("mtct_other", "mtct_prob_s"),
        ("mtct_carriage", "p_chronic_in_mtct"),
        ("carriage_fall", "p_chronic_function_r"),
        ("carriage_power", "p_chronic_function_s"),
        ("activation", "pr_it_ir"),
        ("seroconversion", "pr_ir_ic"),
        ("hbeag_ageing", "eag_prog_function_rate"),
        ("escape", "pr_ir_enchb"),
        ("cirrhosis_hbeag", "pr_ir_cc_female"),
        ("cirrhosis_age", "pr_ir_cc_age_threshold"),
        ("reactivation", "pr_ic_enchb"),
        ("clearance", "sag_loss_slope"),
        ("cirrhosis_other", "pr_enchb_cc_female"),
        ("male_risk", "cirrhosis_male_cofactor"),
        ("decompensation", "pr_cc_dcc"),
        ("cancer_slope", "cancer_prog_coefficient_female"),
        ("cancer_age", "cancer_age_threshold"),
        ("male_risk_cancer", "cancer_male_cofactor"),
        ("cancer_hbeag", "hccr_it"),
        ("cancer_hepatitis_hbeag", "hccr_ir"),
        ("cancer_hepatitis", "hccr_enchb"),
        ("cancer_cirrhosis", "hccr_cc"),
        ("cancer_decompensated", "hccr_dcc"),
        ("death_compensated", "mu_cc"),
        ("death_decompensated", "mu_dcc"),
        ("death_cancer", "mu_hcc"),
        ("vaccine_efficacy", "vacc_eff"),
    ];

    public static string[] Names { get; } = [.. Parameters.Select(parameter => parameter.Name)];

    /// <summary>The whole rows of the posterior, in the order of <see cref="Names"/>.</summary>
    public static double[][] ReadRows(CountryData data)
    {
        DataTable table = data.Open(File, [.. Parameters.Select(parameter => parameter.Column)]);
        double Read(TableRow row, int index) =>
            table.Number(row, Parameters[index].Column) is var value && double.IsFinite(Root(index, value))
                ? value
                : throw table.Error(row, Parameters[index].Column, "this value is out of range", "Check the file.");
        return [.. table.Rows().Select(row => Parameters.Select((_, index) => Read(row, index)).ToArray())];
    }

    public static NaturalHistory Summarise(double[][] rows)
    {
        double[][] roots = [.. Parameters.Select((_, index) => Array.ConvertAll(rows, row => Root(index, row[index])))];
        double[] means = [.. roots.Select(Statistics.Mean)];
        double[] deviations = [.. roots.Select(Statistics.StandardDeviation)];
        if (rows.Length < 2 * Parameters.Length || !Array.TrueForAll(deviations, deviation => deviation > 0))
        {
            throw new InputException(
                $"{File}: a posterior needs at least {2 * Parameters.Length} rows, and no constant column."
            );
        }
        Matrix<double> factor = Correlation.PearsonMatrix(roots).Cholesky().Factor;
        return new NaturalHistory(
            means,
            deviations,
            [.. roots.Select((root, index) => (root.Min() - means[index]) / deviations[index])],
            [.. roots.Select((root, index) => (root.Max() - means[index]) / deviations[index])],
            [.. factor.ToRowArrays().Select((row, index) => row[..(index + 1)])]
        );
    }

    public double[] ScoresOf(double[] values) =>
        [.. values.Select((value, index) => (Root(index, value) - Mean[index]) / Deviation[index])];

    /// <summary>Correlated as in the posterior, and within its range.</summary>
    public double[] Draw(double[] normals) =>
        [.. Cholesky.Select((row, index) => Math.Clamp(CountryFit.Dot(row, normals), Least[index], Most[index]))];

    public double[] ValuesAt(double[] scores) =>
        [
            .. scores.Select(
                (score, index) =>
                    Math.Pow(Math.Max(0, Mean[index] + Deviation[index] * score), 2) is var square && IsNearOne(index)
                        ? 1 - square
                        : square
            ),
        ];

    private static bool IsNearOne(int index) => Parameters[index].Name is "mtct_carriage" or "vaccine_efficacy";

    private static double Root(int index, double value) => Math.Sqrt(IsNearOne(index) ? 1 - value : value);
}
