using HepBGpu.Core;

namespace HepBGpu.Analysis.Countries;

/// <summary>What a country could do beyond its present programme, as the goals that it sets.</summary>
/// <param name="Name">In the name of its scenario's file.</param>
/// <param name="Title">For a table or a legend.</param>
/// <param name="Goals">What it adds.</param>
internal sealed record Policy(string Name, string Title, Policy.Goal[] Goals)
{
    public const int LastYearWithout = 2026;

    private const string ScaleUp =
        "{ year = [2027, 2028, 2029, 2030], value = [0.25, 0.5, 0.75, 1], before = 0, "
        + CoverageHistory.FromJanuary
        + " }";

    private static readonly Goal Series = new(
        "series_goal",
        0.9,
        "The infant series rises to 90% between 2027 and 2030, where it is lower.",
        ("series_scale_up", ScaleUp),
        ("infant_series", "\"series_coverage + series_scale_up * max(0, series_goal - series_coverage)\"")
    );

    private static readonly Goal BirthDose = new(
        "birth_dose_goal",
        0.9,
        "The timely birth dose rises to 90% between 2027 and 2030, where it is lower.",
        ("birth_scale_up", ScaleUp),
        ("birth_dose", "\"birth_coverage + birth_scale_up * max(0, birth_dose_goal - birth_coverage)\"")
    );

    private static readonly Goal Antivirals = new(
        "antiviral_goal",
        0.8,
        "By 2030, 80% of pregnant women are screened, and given antivirals if they are HBeAg-positive.",
        ("antiviral_scale_up", ScaleUp),
        ("antivirals", "\"antiviral_scale_up * antiviral_goal\"")
    );

    private static readonly Goal CatchUp = new(
        "catch_up_goal",
        0.8,
        "In 2027, a campaign gives three doses to 80% of those aged 5 to 29, whatever their status.",
        ("campaign_year", "2027"),
        ("campaign", "\"if(a >= 5 and a < 30, catch_up_goal, 0)\"")
    );

    private static readonly Goal Treatment = new(
        "tested_goal",
        0.9,
        "From 2027 to 2036, 90% of those over 15 are tested. Under WHO's 2024 criteria, hepatitis and cirrhosis are "
            + "treated, and so are 40% of the other carriers in care (assumed), for fibrosis, coinfection or a family "
            + "history.",
        ("testing_years", $"{{ year = [2027, 2037], value = [1, 0], before = 0, {CoverageHistory.FromJanuary} }}"),
        ("testing", "\"-log(1 - tested_goal) / 10 * testing_years * if(a >= 15, 1, 0)\""),
        ("treated_early", "0.4")
    );

    public static Goal[] AllGoals { get; } = [Series, BirthDose, Antivirals, CatchUp, Treatment];

    public static Policy[] All { get; } =
    [
        new("infant-series", "infant series", [Series]),
        new("birth-dose", "birth dose", [BirthDose]),
        new("antivirals", "birth dose and antivirals", [BirthDose, Antivirals]),
        new("catch-up", "catch-up", [CatchUp]),
        new("test-and-treat", "test and treat", [Treatment]),
        new("everything", "everything", AllGoals),
    ];

    public bool Treats => Goals.Contains(Treatment);

    public static string NoVaccination(Country country) =>
        Head(country, "had it never vaccinated") + "infant_series = 0\nbirth_dose = 0\n";

    public string Scenario(Country country) =>
        Head(country, $"with a policy: {Title}")
        + string.Join(
            "\n",
            Goals.Select(goal =>
                string.Join('\n', CountryScenario.Comment(goal.Description))
                + $"\n{goal.Parameter} = {Numbers.Show(goal.Value)}\n"
                + string.Concat(goal.Settings.Select(setting => $"{setting.Name} = {setting.Value}\n"))
            )
        );

    private static string Head(Country country, string what) =>
        $"# {country.Name}, {what}.\nbase = \"../{country.Iso3}.toml\"\n\n[parameters]\n";

    /// <summary>One change. With its parameter at zero, its settings change nothing.</summary>
    internal sealed record Goal(
        string Parameter,
        double Value,
        string Description,
        params (string Name, string Value)[] Settings
    );
}
