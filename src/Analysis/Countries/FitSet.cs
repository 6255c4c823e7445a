using System.Text.Json;
using System.Text.Json.Nodes;
using HepBGpu.Core;

namespace HepBGpu.Analysis.Countries;

/// <summary>What a calibration gives: the file of <c>hepb calibrate</c>, or the one that the program ships.</summary>
/// <param name="FormatVersion">Of the file.</param>
/// <param name="Parameters">The names of the fitted parameters, in order.</param>
/// <param name="NaturalHistoryParameters">The names of the natural history's, in order.</param>
/// <param name="NaturalHistory">What the slopes of the fits are taken against.</param>
/// <param name="Countries">By ISO3 code.</param>
internal sealed record FitSet(
    int FormatVersion,
    string[] Parameters,
    string[] NaturalHistoryParameters,
    NaturalHistory NaturalHistory,
    SortedDictionary<string, CountryFit> Countries
)
{
    private const int Version = 1;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private static readonly Lazy<FitSet> Embedded = new(() =>
    {
        using var text = new StreamReader(typeof(FitSet).Assembly.GetManifestResourceStream("fits.json")!);
        return Parse("fits.json", text.ReadToEnd());
    });

    public static FitSet Shipped => Embedded.Value;

    private static string[] FittedNames => [.. FittedParameter.All.Select(parameter => parameter.Name)];

    public static FitSet Of(NaturalHistory history, IEnumerable<(Country Country, CountryFit Fit)> fits) =>
        new(
            Version,
            FittedNames,
            NaturalHistory.Names,
            new NaturalHistory(
                Rounded(history.Mean, 6),
                Rounded(history.Deviation, 6),
                Rounded(history.Least, 3),
                Rounded(history.Most, 3),
                [.. history.Cholesky.Select(row => Rounded(row, 3))]
            ),
            new(
                fits.ToDictionary(
                    each => each.Country.Iso3,
                    each => new CountryFit(
                        each.Fit.Sources,
                        Rounded(each.Fit.Mean, 5),
                        [.. each.Fit.Cholesky.Select(row => ToShareOf(row, Math.Abs(row[^1])))],
                        [.. each.Fit.Slopes.Select((row, index) => ToShareOf(row, each.Fit.Deviation(index)))]
                    )
                ),
                StringComparer.Ordinal
            )
        );

    public static FitSet Read(string path) => Parse(path, TextFile.Read(path, "file of fits", out _).Text);

    public CountryFit FitOf(Country country) =>
        Countries.GetValueOrDefault(country.Iso3)
        ?? throw new InputException(
            $"{country.Name} ({country.Iso3}) is not among the countries of these fits. Calibrate it too, or "
                + "leave it out."
        );

    /// <summary>With a line for each country, so that a new calibration shows what it changed.</summary>
    public string ToText()
    {
        JsonObject head = JsonSerializer.SerializeToNode(this, Json)!.AsObject();
        static string Lines(JsonObject node, Func<JsonNode, string> show) =>
            "{\n" + string.Join(",\n", node.Select(entry => $"\"{entry.Key}\":{show(entry.Value!)}")) + "\n}";
        return Lines(head, part =>
                part is JsonObject inner ? Lines(inner, one => one.ToJsonString()) : part.ToJsonString()
            ) + "\n";
    }

    private static double[] Rounded(double[] values, int decimals) =>
        [.. values.Select(value => Math.Round(value, decimals) + 0.0)];

    /// <summary>To about a thirtieth of a standard deviation.</summary>
    private static double[] ToShareOf(double[] values, double deviation) =>
        Rounded(values, Math.Clamp((int)Math.Round(1.5 - Math.Log10(deviation)), 0, 15));

    private static FitSet Parse(string name, string text)
    {
        const string Mend = "Give a file that `hepb calibrate` wrote.";
        try
        {
            if (JsonNode.Parse(text)?["format_version"]?.GetValue<int>() is int version and > Version)
            {
                throw new InputException(
                    $"{name}: these fits have format {version}, and this program reads format {Version}. Update hepb."
                );
            }
            FitSet? set = JsonSerializer.Deserialize<FitSet>(text, Json);
            return set?.IsWhole() == true
                ? set
                : throw new InputException($"{name}: these are not fits of this model's parameters. {Mend}");
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or FormatException)
        {
            string line = fault is JsonException { LineNumber: long number } ? $":{number + 1}" : "";
            throw new InputException($"{name}{line}: this is no file of fits, or it is damaged. {Mend}");
        }
    }

    private bool IsWhole()
    {
        (int fitted, int scores) = (Parameters.Length, NaturalHistoryParameters.Length);
        static bool IsTriangle(double[][] rows, int size) =>
            rows.Length == size && rows.Index().All(row => row.Item?.Length == row.Index + 1 && row.Item[^1] > 0);
        NaturalHistory history = NaturalHistory;
        return Parameters.SequenceEqual(FittedNames)
            && NaturalHistoryParameters.SequenceEqual(NaturalHistory.Names)
            && new[] { history.Mean, history.Deviation, history.Least, history.Most }.All(row => row.Length == scores)
            && history.Least.Zip(history.Most).All(range => range.First <= range.Second)
            && IsTriangle(history.Cholesky, scores)
            && Countries.Values.All(fit =>
                fit?.Mean.Length == fitted
                && IsTriangle(fit.Cholesky, fitted)
                && fit.Slopes.Length == fitted
                && fit.Slopes.All(row => row?.Length == scores)
            );
    }
}
