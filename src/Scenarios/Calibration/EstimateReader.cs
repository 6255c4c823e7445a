using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Scenarios.Calibration;

/// <summary>Reads the value and the error of a survey's rows, where they are estimates with no sample size.</summary>
internal sealed class EstimateReader(Section spec, SurveyColumns columns)
{
    /// <summary>The width of a 95% interval, in standard deviations.</summary>
    private const double IntervalWidth = 2 * 1.959963984540054;
    private const double LeastFactor = 1.0001;
    private const string FactorMeaning = "An estimate that is typically 30% off has the factor 1.3.";

    private readonly string? unit = spec["unit"]
        ?.AsChoice("percent", "per thousand", "per 100000", "thousands", "millions");

    /// <summary>Refuses keys that are missing, or that belong to counts.</summary>
    public static void CheckKeys(Section spec)
    {
        if ((spec["size"] ?? spec["positives"] ?? spec["proportion"]) is Setting counted)
        {
            throw counted.Name.Location.Error(
                $"'{counted.Key}' belongs to a survey of counts, and this one has an 'estimate'",
                "Remove one of the two."
            );
        }
        if (spec["low"] is null != spec["high"] is null || spec["factor"] is null == spec["low"] is null)
        {
            throw spec["estimate"]!.Error(
                "an estimate needs either 'factor', or both 'low' and 'high'",
                $"{FactorMeaning} 'low' and 'high' name the columns of a 95% interval."
            );
        }
        if (spec["factor"] is { Value: double } factor && factor.AsNumber() < LeastFactor)
        {
            throw factor.Error("'factor' must be above 1", FactorMeaning);
        }
    }

    /// <summary>Why a row has no estimate that can be used, or null.</summary>
    public string? WhyNot(TableRow row)
    {
        string[] keys =
            spec["factor"] is null ? ["estimate", "low", "high"]
            : spec["factor"]!.Value is double ? ["estimate"]
            : ["estimate", "factor"];
        return Array.Find(keys, key => columns.Number(row, key) is null) is string lacking
                ? $"no number for '{lacking}'"
            : Value(row, "estimate") == 0 ? "an estimate of 0, which has no logarithm"
            : spec["low"] is null ? null
            : Value(row, "low") == 0 ? "a 'low' of 0, which has no logarithm"
            : Value(row, "low") == Value(row, "high") ? "an interval of no width"
            : null;
    }

    public Estimated Read(TableRow row)
    {
        double value = Value(row, "estimate");
        if (value < 0)
        {
            throw columns
                .Locate(row, "estimate")
                .Error("an estimate cannot be negative", "Correct it, or leave the row out with 'where'.");
        }
        if (spec["factor"] is Setting given)
        {
            return (given.Value as double? ?? columns.Number(row, "factor")) is >= LeastFactor and double factor
                ? new Estimated(value, Math.Log(factor))
                : throw columns.Locate(row, "factor").Error("a factor must be above 1", FactorMeaning);
        }
        (double low, double high) = (Value(row, "low"), Value(row, "high"));
        return low > 0 && low <= value && value <= high
            ? new Estimated(value, Math.Log(high / low) / IntervalWidth)
            : throw columns
                .Locate(row, value > high ? "high" : "low")
                .Error(
                    "this interval does not hold its estimate, or starts below 0",
                    "Check that 'low' and 'high' name the right columns, in the estimate's unit."
                );
    }

    /// <summary>A cell with a percent sign has been divided already.</summary>
    private double Value(TableRow row, string key) =>
        columns.Number(row, key)!.Value
        * unit switch
        {
            "percent" when !NumberCells.HasPercentSign(columns.Text(row, key)) => 1e-2,
            "per thousand" => 1e-3,
            "per 100000" => 1e-5,
            "thousands" => 1e3,
            "millions" => 1e6,
            _ => 1,
        };
}
