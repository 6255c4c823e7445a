namespace HepBGpu.Analysis.Countries;

/// <summary>
/// A parameter of the country model that is fitted for each country, on the scale where it is normal.
/// </summary>
/// <param name="Name">In the model.</param>
/// <param name="IsLog">Whether that scale is its logarithm.</param>
/// <param name="Meaning">For a scenario's comments and a page.</param>
internal sealed record FittedParameter(string Name, bool IsLog, string Meaning)
{
    public static readonly FittedParameter[] All =
    [
        new("initial_carriers", true, "the scale of carriage in 1950") { Most = 0.9 },
        new("child_transmission", true, "added transmission in early childhood"),
        new("childhood_years", true, "the age by which that has fallen to 37%"),
        new("adult_transmission", true, "transmission at any age"),
        new("transmission_decline", true, "yearly fall in both, 1970 to 2020"),
        new("mtct_scale", true, "hazard from mother to child, against The Gambia's"),
        new("activation_scale", true, "loss of HBeAg, against The Gambia's"),
        new("clearance_scale", true, "loss of HBsAg, against The Gambia's"),
        new("cirrhosis_scale", true, "hepatitis and cirrhosis at 50, against the natural history's")
        {
            IsOfLiver = true,
        },
        new("cancer_scale", true, "liver cancer at 50, against the natural history's") { IsOfLiver = true },
        new("cirrhosis_gradient", false, "a further power of age in those") { IsOfLiver = true },
        new("cancer_gradient", false, "a further power of age in liver cancer") { IsOfLiver = true },
    ];

    public double Most { get; init; } = double.PositiveInfinity;

    /// <summary>Whether it is of liver disease, and not of infection.</summary>
    public bool IsOfLiver { get; init; }

    public static double[] ValuesAt(IEnumerable<double> point) =>
        [.. All.Zip(point, (parameter, place) => parameter.ValueAt(place))];

    public double ValueAt(double place) => Math.Min(Most, IsLog ? Math.Exp(place) : place);
}
