using HepBGpu.Analysis.Fitting;
using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Tests.Support;

/// <summary>Nobody is infected until 2000; from then on women are at the rate k, and men at twice that.</summary>
internal static class Catalytic
{
    public const string Counts = "year = \"year\"\nage = \"age\"\npositives = \"positive\"\nsize = \"n\"\n";
    public const string Women = "numerator = \"R\"\ndenominator = \"S + R\"\n";
    public const string Prior = "priors.k = { min = 0.01, max = 0.3 }\n";

    private const string Model = """
        compartment S, R, Sm, Rm over age
        rate k = 0.1
        birth S = 1
        birth Sm = 1
        infect S -> R at k
        infect Sm -> Rm at 2 * k
        initial S = 1
        initial Sm = 1
        """;

    public static double Infected(double rate, double age, double year) =>
        1 - Math.Exp(-rate * Math.Min(age, year - 2000));

    public static string Write(Sandbox box, string table, string fit = Prior, string survey = Counts + Women)
    {
        box.Write("m.hepb", Model);
        box.Write("t.csv", table);
        return box.Write(
            "s.toml",
            "model = \"m.hepb\"\ngrid = { start = 2000, years = 30, age_max = 20, step = 0.5 }\n[fit]\n"
                + $"{fit}\n[fit.surveys.blood]\nfile = \"t.csv\"\n{survey}"
        );
    }

    public static FitPlan Load(string path) => new(Scenario.LoadStudy(path));

    public static Posterior Fit(string path)
    {
        FitPlan plan = Load(path);
        using var fit = new Fit(plan, new RunOptions { Device = "cpu" }, CancellationToken.None);
        return new Posterior(plan, fit.Run().Last());
    }
}
