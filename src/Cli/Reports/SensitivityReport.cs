using System.Text.Json.Nodes;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using static HepBGpu.Cli.Analyses.NumberFormats;

namespace HepBGpu.Cli.Reports;

/// <summary>
/// What <c>sensitivity</c> prints and draws. JSON keeps the sweep's order; the table and figure put the strongest
/// first.
/// </summary>
internal sealed class SensitivityReport(string output, SensitivityResult result)
{
    private readonly ParameterInfluence[] ranked =
    [
        .. result.Parameters.OrderByDescending(parameter =>
            result.HasSobolIndices ? parameter.Total.Value : Math.Abs(parameter.Prcc.Value)
        ),
    ];

    private string Subject => result.Time is double year ? $"{output} in year {Numbers.Show(year)}" : output;

    public void Write(Session session, bool asJson)
    {
        if (asJson)
        {
            session.WriteJson(ToJson());
        }
        else
        {
            session.Output.WriteLine(
                $"{Subject}: mean {result.Mean:g4}, standard deviation {result.StandardDeviation:g4}, from "
                    + $"{Numbers.Members(result.Members - result.Failed)}. Brackets are 95% intervals.\n"
            );
            session.WriteTable([
                ["parameter", " first order", " total", " PRCC"],
                .. ranked.Select(parameter =>
                    new[] { parameter.Name, Cell(parameter.First), Cell(parameter.Total), Cell(parameter.Prcc) }
                ),
            ]);
        }
    }

    public Figure ToFigure()
    {
        var names = new Scale("") { Names = Array.ConvertAll(ranked, parameter => parameter.Name) };
        Chart shares = new Chart($"Sobol indices of {Subject}", "share of the variance, with 95% interval", names).Mark(
            0
        );
        Chart ranks = new Chart(
            $"PRCC with {Subject}",
            new Scale("partial rank correlation, with 95% interval", Min: -1.05, Max: 1.05),
            names
        ).Mark(0);
        Add(shares, parameter => parameter.First, -0.13, "first order");
        Add(shares, parameter => parameter.Total, 0.13, "total");
        Add(ranks, parameter => parameter.Prcc, 0, "PRCC");
        return new Figure(result.HasSobolIndices ? [shares, ranks] : [ranks])
        {
            Panel = (480, 150 + 34 * ranked.Length),
        };

        void Add(Chart chart, Func<ParameterInfluence, ConfidenceInterval> pick, double shift, string label) =>
            chart.ErrorBars(
                [.. ranked.Select(parameter => pick(parameter).Value)],
                [.. ranked.Select((_, row) => row + shift)],
                [.. ranked.Select(parameter => pick(parameter).Low)],
                [.. ranked.Select(parameter => pick(parameter).High)],
                label,
                sideways: true
            );
    }

    private static string Cell(ConfidenceInterval estimate) =>
        double.IsNaN(estimate.Value)
            ? " -"
            : $"{Signed(estimate.Value)} [{Signed(estimate.Low)}, {Signed(estimate.High)}]";

    // Adding zero turns -0 into 0.
    private static string Signed(double value) => $"{Math.Round(value, 3) + 0.0:0.000}".PadLeft(6);

    private JsonObject ToJson() =>
        new()
        {
            ["output"] = output,
            ["time"] = result.Time,
            ["samples"] = result.Samples,
            ["members"] = result.Members,
            ["failed"] = result.Failed,
            ["mean"] = Json(result.Mean),
            ["standard_deviation"] = Json(result.StandardDeviation),
            ["parameters"] = Json(result.Parameters, parameter => new JsonObject
            {
                ["name"] = parameter.Name,
                ["first"] = Json(parameter.First.Value),
                ["first_interval"] = Json([parameter.First.Low, parameter.First.High]),
                ["total"] = Json(parameter.Total.Value),
                ["total_interval"] = Json([parameter.Total.Low, parameter.Total.High]),
                ["prcc"] = Json(parameter.Prcc.Value),
                ["prcc_interval"] = Json([parameter.Prcc.Low, parameter.Prcc.High]),
            }),
            ["warnings"] = Json(result.Doubts, warning => warning),
        };
}
