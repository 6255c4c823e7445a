using HepBGpu.Analysis.Countries;
using MathNet.Numerics.Statistics;

namespace HepBGpu.Tests.Analysis.Countries;

public sealed class FitSetTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void EveryCountryThatCanBeModelledShipsAFit() =>
        Assert.Equal(
            CountryList.All.Where(CountryScenario.CanModel).Select(country => country.Iso3),
            FitSet.Shipped.Countries.Keys
        );

    [Fact]
    public void EveryShippedFitIsAPriorThatAScenarioCanHold()
    {
        var data = new CountryData(Cli.Countries.MadeUpData.Write(box["data"]), Assert.Fail);
        var scenario = new CountryScenario(CountryList.Find("GMB"), data);
        box.Write("survey.csv", "year,positive,tested\n2000,1,10\n");
        const string Survey =
            "[fit.surveys.s]\nfile = \"survey.csv\"\nyear = \"year\"\npositives = \"positive\"\nsize = "
            + "\"tested\"\nnumerator = \"X\"\ndenominator = \"X\"";
        box.Write(
            "model.hepb",
            "compartment X\n"
                + string.Concat(FittedParameter.All.Select(parameter => $"parameter {parameter.Name} = 1\n"))
        );
        foreach (CountryFit fit in FitSet.Shipped.Countries.Values)
        {
            string text = scenario.Text(fit, "data", []);
            string priors = text[text.IndexOf("[fit]", StringComparison.Ordinal)..];
            var plan = new HepBGpu.Scenarios.Calibration.FitPlan(
                data.Read(box["s.toml"], $"model = \"model.hepb\"\ngrid.start = 1950\n{priors}\n{Survey}")
            );
            double[] normals = [0.3, -0.5, 0.2, 0.4, -0.1, 0.6, -0.3, 0.2, 0.5, -0.4, 0.1, 0.2];
            Assert.All(fit.Draw([], normals).Zip(plan.ValuesAt(normals)).Skip(1), pair =>
                Assert.Equal(pair.First, pair.Second, 0.01 * Math.Abs(pair.First) + 0.003)
            );
        }
    }

    [Fact]
    public void TheModelsDefaultsAreTheCentreOfTheNaturalHistory()
    {
        double[] centre = FitSet.Shipped.NaturalHistory.ValuesAt(new double[NaturalHistory.Names.Length]);
        var study = Scenario
            .Parse(
                "model = \"country\"\n[output.define]\n"
                    + string.Concat(NaturalHistory.Names.Select(name => $"the_{name} = \"{name}\"\n"))
            )
            .Study;
        foreach ((string name, double value) in NaturalHistory.Names.Zip(centre))
        {
            Solve.Within(
                5e-3,
                value,
                new HepBGpu.Models.Expressions.Formula(study.Model.FindSeries($"the_{name}")!.Value).At(
                    study.NewParameters()
                )
            );
        }
    }

    [Fact]
    public void DrawsHaveTheFitsSpreadAndShareTheirNaturalHistory()
    {
        var draws = new CountryDraws(FitSet.Shipped, new CountryData(box.Folder, Assert.Fail), 2000, seed: 1);
        (CountryFit fit, int fitted) = (FitSet.Shipped.Countries["SEN"], FittedParameter.All.Length);
        double[][] senegal = draws.Of(CountryList.Find("SEN"), fit);
        Assert.Equal(
            senegal.Select(draw => draw[fitted..]),
            draws.Of(CountryList.Find("MLI"), FitSet.Shipped.Countries["MLI"]).Select(draw => draw[fitted..])
        );

        // What the natural history does not explain is the fit's own error.
        double[] left =
        [
            .. senegal.Select(draw =>
                Math.Log(draw[7] / fit.Draw(FitSet.Shipped.NaturalHistory.ScoresOf(draw[fitted..]), [])[7])
            ),
        ];
        Assert.Equal(0, left.Mean(), 0.1 * fit.Deviation(7));
        Solve.Within(0.05, fit.Deviation(7), left.StandardDeviation());
    }

    [Fact]
    public void AFileOfTheFirstFormatIsRead()
    {
        FitSet fits = FitSet.Read(Repository.Find("tests", "Analysis", "Countries", "fits-1.json"));
        Assert.Equal(["GMB"], fits.Countries.Keys);
        Assert.Equal(
            File.ReadAllText(Repository.Find("tests", "Analysis", "Countries", "fits-1.json")).ReplaceLineEndings("\n"),
            fits.ToText()
        );
        Described.Refused(() => fits.FitOf(CountryList.Find("SEN")), "Senegal", "not among");
    }

    [Theory]
    [InlineData("\"format_version\":1", "\"format_version\":2", "Update hepb")]
    [InlineData("\"mean\":[", "\"mean\":[1,", "not fits of this model")]
    [InlineData("cancer_scale", "other", "not fits of this model")]
    [InlineData("\"slopes\"", "\"slops\"", "damaged")]
    [InlineData("{", "[", "damaged")]
    public void ADamagedFileIsRefused(string old, string changed, string said) =>
        Described.Refused(
            () =>
                FitSet.Read(
                    box.Write("fits.json", FitSet.Shipped.ToText().Replace(old, changed, StringComparison.Ordinal))
                ),
            "fits.json",
            said
        );
}
