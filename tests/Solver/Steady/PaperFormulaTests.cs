using System.Text.Json;
using static HepBGpu.Tests.Support.Analyse;

namespace HepBGpu.Tests.Solver.Steady;

/// <summary>
/// The general method against what each paper derives by hand, on random parameters, and against the reference values.
/// </summary>
public sealed class PaperFormulaTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public static TheoryData<int> Seeds => [1, 2, 3];

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("sei-free")]
    [InlineData("sei-endemic")]
    [InlineData("infection-age")]
    [InlineData("vertical-1")]
    [InlineData("vertical-2")]
    [InlineData("vertical-3")]
    [InlineData("slicr-bistable")]
    [InlineData("slicr-vertical")]
    [InlineData("seicrv")]
    public void TheReferenceStatesAreFound(string name)
    {
        (JsonElement got, JsonElement want) = (Json("analyze", Repository.Case(name)), Repository.Answers(name));
        Solve.Within(1e-6, want.Number("r0"), got.Number("r0"));
        Assert.Equal(want.List("endemic").Length, got.List("endemic").Length);
        foreach ((JsonElement wanted, JsonElement found) in want.List("endemic").Zip(got.List("endemic")))
        {
            Assert.All(wanted.EnumerateObject(), series =>
                Solve.Within(1e-6, series.Value.GetDouble(), found.Number(series.Name))
            );
        }
        Assert.Equal(
            got.List("endemic").Select((_, index) => index == got.List("endemic").Length - 1),
            got.List("endemic").Select(state => state.IsStable())
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void SeiWithTwoForces(int seed)
    {
        var random = new Random(seed);
        double Draw(double most) => most * (0.2 + 0.8 * random.NextDouble());
        double betaI = Draw(3e-3);
        double betaE = Draw(2e-2);
        double epsilon = Draw(0.1);
        double muI = Draw(0.05);
        double mu = Draw(0.03);
        JsonElement got = Analysed(
            "sei",
            $"beta_i = {betaI}\nbeta_e = \"{betaE} * exp(-a / 5)\"\nepsilon = {epsilon}\nmu_e = 0.3\n"
                + $"mu_i = {muI}\nmu = {mu}"
        );

        // The next generation of (E, I) from (E, I).
        double Made(bool intoI, Func<double, double> beta) =>
            Integral(60, a => (intoI ? Carriage(a) : 1 - Carriage(a)) * beta(a) * 10 * Math.Exp(-mu * a));
        double FromE(double a) => (betaE * Math.Exp(-a / 5) + epsilon * betaI / muI) / 0.3;
        double ee = Made(false, FromE);
        double ei = Made(false, _ => betaI / muI);
        double ie = Made(true, FromE);
        double ii = Made(true, _ => betaI / muI);
        Solve.Within(1e-6, (ee + ii) / 2 + Math.Sqrt((ee - ii) * (ee - ii) / 4 + ei * ie), got.Number("r0"));

        JsonElement state = Assert.Single(got.List("endemic"));
        (double e, double i) = (state.Number("E"), state.Number("I"));
        double Incidence(double a) =>
            (betaI * i + betaE * Math.Exp(-a / 5) * e)
            * 10
            * Math.Exp(-(mu + betaI * i) * a - 5 * betaE * e * (1 - Math.Exp(-a / 5)));
        Solve.Within(1e-6, Integral(60, a => (1 - Carriage(a)) * Incidence(a)) / 0.3, e);
        Solve.Within(1e-6, (Integral(60, a => Carriage(a) * Incidence(a)) + epsilon * e) / muI, i);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void SeiByTimeSinceInfection(int seed)
    {
        var random = new Random(seed);
        double gammaE = 1 + 3 * random.NextDouble();
        double gammaI = 0.05 * random.NextDouble();
        double scale = 0.05 * random.NextDouble();
        JsonElement got = Analysed(
            "sei-infection-age",
            $"gamma_e = {gammaE}\ngamma_i = {gammaI}\nbeta_e = \"{scale} * tau * exp(-tau)\""
        );
        double Offspring(double growth) =>
            Integral(60, a => (1 - Carriage(a)) * 10 * Math.Exp(-0.018 * a))
                * Integral(60, tau => scale * tau * Math.Exp(-(1.018 + gammaE + growth) * tau))
            + Integral(60, a => Carriage(a) * 10 * Math.Exp(-0.018 * a))
                * Integral(60, tau => 4e-4 * (1 - Math.Exp(-tau)) * Math.Exp(-(0.018 + gammaI + growth) * tau));
        Solve.Within(1e-6, Offspring(0), got.Number("r0"));
        Solve.Within(1e-6, 1, Offspring(got.Number("growth_rate")));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void SeiWithVerticalTransmission(int seed)
    {
        var random = new Random(seed);
        double f1 = 0.3 * random.NextDouble();
        double b1 = random.NextDouble();
        double b2 = random.NextDouble() / 2;
        double b3 = random.NextDouble() / 2;
        double fertility = 0.03 * random.NextDouble();
        JsonElement got = Analysed(
            "sei-vertical",
            $"f1 = {f1}\nb1 = {b1}\nb2 = {b2}\nb3 = {b3}\nfertility = \"if(a >= 15 and a < 45, {fertility}, 0)\""
        );
        double births = 0.81 / (1 - fertility * (Math.Exp(-0.009 * 15) - Math.Exp(-0.009 * 45)) / 0.009);
        double onward = (0.01 + f1 * b3) / (0.7 - f1 * (1 - b2 - b3));
        double r0 =
            Integral(60, a => (1 - Carriage(a) + onward * Carriage(a)) * 0.031 * births * Math.Exp(-0.009 * a))
            / (0.9818458 - f1 * (1 - b1));
        Solve.Within(1e-6, r0, got.Number("r0"));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void SlicrStatesSolveGEqualsOne(int seed)
    {
        var random = new Random(seed);
        double beta = 1.6 + 0.4 * random.NextDouble();
        double alpha = 0.14 + 0.05 * random.NextDouble();
        double omega = 0.8 + 0.2 * random.NextDouble();
        JsonElement got = Analysed("slicr", $"beta = {beta}\nalpha = {alpha}\nomega = {omega}");
        Solve.Within(1e-6, SlicrG(0, beta, alpha, omega), got.Number("r_control"));
        Solve.Within(1e-6, SlicrG(0, beta, alpha, 1), got.Number("r0"));
        Assert.Equal(2, got.List("endemic").Length);
        Assert.All(got.List("endemic"), state =>
            Solve.Within(1e-6, 1, SlicrG(state.Number("force"), beta, alpha, omega))
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void SeicrvWithWaning(int seed)
    {
        var random = new Random(seed);
        double psi = 0.2 * random.NextDouble();
        double phi = 0.1 * random.NextDouble();
        double u = random.NextDouble();
        JsonElement got = Analysed("seicrv", $"psi = {psi}\nphi = {phi}\nu = {u}");
        const double B = 0.0461;
        double Radius(double rate) =>
            AgeIntegrator(80, [1, 0, 0, 0, 0, 0], (a, x) =>
                [
                    B + phi * u * x[1] - (B + rate) * x[0],
                    rate * x[0] - (B + phi) * x[1],
                    (0.2 + Math.Exp(-a / 15)) * x[0] - (B + 6) * x[2],
                    6 * 0.9 * x[2] - (B + 4) * x[3],
                    Carriage(a) * 4 * x[3] - (B + 0.004 + 0.025) * x[4],
                    0.3 * Math.Exp(-a / 40) * (x[3] + 0.16 * x[4]),
                ]
            )[5];
        Solve.Within(1e-6, Radius(0), got.Number("r0"));
        Solve.Within(1e-6, Radius(psi), got.Number("r_control"));
    }

    /// <summary>
    /// The paper's G for v = 0: the force that the infected make, for each unit of the force that infects them.
    /// </summary>
    internal static double SlicrG(double force, double beta, double alpha = 0.16, double omega = 1)
    {
        double q = 0.05 + 0.85 * force * force / (force * force + 0.02 * 0.02);
        return AgeIntegrator(70, [0, 0, 0, 0], (a, x) =>
                [
                    omega * Math.Exp(-force * a) - 6 * x[0],
                    6 * x[0] - 4 * x[1],
                    q * 4 * x[1] - 0.025 * x[2],
                    beta * Math.Exp(-a / 70) * (x[1] + alpha * x[2]),
                ]
            )[3] / (70 * (1 - Math.Exp(-1)));
    }

    private JsonElement Analysed(string model, string parameters) =>
        Json("analyze", sandbox.Write("scenario.toml", $"model = \"{model}\"\n[parameters]\n{parameters}"));
}
