using System.Text.Json;
using HepBGpu.Analysis.Fitting;
using HepBGpu.Scenarios.Calibration;
using MathNet.Numerics.Distributions;
using static HepBGpu.Tests.Support.Catalytic;
using static MathNet.Numerics.SpecialFunctions;

namespace HepBGpu.Tests.Analysis.Fitting;

public sealed class StudyEffectTests : IDisposable
{
    private const string ByVillage = Counts + Women + "study = \"village\"\n";
    private const string Header = "village,year,age,positive,n\n";

    private readonly Sandbox box = new();
    private readonly RowGroup village = new("village");

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(0.2, 30, 100, 0.5, 0, 1e-8)]
    [InlineData(0.2, 30, 100, 0.001, 0, 1e-8)]
    [InlineData(0.01, 300_000, 1_000_000, 1, 0, 1e-6)]
    [InlineData(0.2, 3, 100, 1, 0.1, 1e-6)]
    [InlineData(0.9, 1, 500, 0.7, 0.02, 1e-6)]
    [InlineData(1e-7, 990, 1000, 3, 0, 1e-6)]
    [InlineData(0.1, 0, 1000, 1, 0, 1e-6)]
    [InlineData(0.001, 0, 1000, 3, 0, 1e-3)]
    [InlineData(0.5, 0, 10, 10, 0.3, 2e-2)]
    public void TheQuadratureMatchesAFineGrid(double p, int positives, int size, double sd, double rho, double error)
    {
        double LogMass(double share, int count) =>
            BinomialLn(size, count)
            + (
                rho == 0
                    ? count * Math.Log(share) + (size - count) * Math.Log(1 - share)
                    : BetaLn(share * (1 / rho - 1) + count, (1 - share) * (1 / rho - 1) + size - count)
                        - BetaLn(share * (1 / rho - 1), (1 - share) * (1 / rho - 1))
            );
        double Share(double model, double z) => Math.Clamp(Logistic(Logit(model) + sd * z), 1e-15, 1 - 1e-15);
        double[] logs =
        [
            .. Enumerable
                .Range(-30_000, 60_001)
                .Select(step => step * 5e-4)
                .Select(z =>
                    Normal.PDFLn(0, 1, z) + LogMass(Share(p, z), positives) + LogMass(Share(p / 2, z), positives / 2)
                ),
        ];
        double best = logs.Max();
        Assert.Equal(
            best + Math.Log(5e-4 * logs.Sum(log => Math.Exp(log - best))),
            new Likelihood([Row(positives, size), Row(positives / 2, size)]).LogOf([p, p / 2], new Draw([], rho, sd)),
            error
        );
    }

    [Fact]
    public void EstimatesOfOneStudyAreJointlyNormalInTheirLogs()
    {
        Observation[] rows =
        [
            Row(0, 0) with
            {
                Estimate = new(300, 0.2),
            },
            Row(0, 0) with
            {
                Estimate = new(40, 0.5),
            },
            Row(0, 0) with
            {
                Estimate = new(7, 0.1),
                Group = new RowGroup("another"),
            },
        ];

        // The covariance of the first two is [[a, c], [c, b]].
        (double x, double y, double a, double b, double c) = (Math.Log(3), Math.Log(0.8), 0.53, 0.74, 0.49);
        double pair =
            -(b * x * x - 2 * c * x * y + a * y * y) / (2 * (a * b - c * c))
            - Math.Log(Math.Tau * Math.Sqrt(a * b - c * c));
        Assert.Equal(
            pair + Normal.PDFLn(0, Math.Sqrt(0.5), Math.Log(0.7)),
            new Likelihood(rows).LogOf([100, 50, 10], new Draw([], 0, 0.7)),
            1e-10
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(500)]
    public void APredictionIncludesANewStudysEffect(int draws)
    {
        // In so large a sample the share is the logit-normal itself.
        const int Size = 100_000;
        Prediction prediction = Prediction.Of(
            Row(Size / 5, Size),
            [.. Enumerable.Repeat(new Modelled(0.1, new Draw([], 0, 0.6)), draws)]
        );
        Solve.Within(0.005, Logistic(Logit(0.1) - 1.96 * 0.6), prediction.Low / Size);
        Solve.Within(0.005, Logistic(Logit(0.1) + 1.96 * 0.6), prediction.High / Size);
        Assert.Equal(Normal.PDFLn(Logit(0.1), 0.6, Logit(0.2)) - Math.Log(0.2 * 0.8 * Size), prediction.LogScore, 1e-3);
    }

    [Fact]
    public void OneLargeOddVillageDoesNotDecideTheFit()
    {
        var random = new Random(3);
        double[] effects = [1, .. Enumerable.Range(0, 29).Select(each => Normal.InvCDF(0, 0.5, (each + 0.5) / 29))];
        int Positives(int each, int age) =>
            new Binomial(Logistic(Logit(Infected(0.05, age, 2010)) + effects[each]), 400, random).Sample();
        string Line(int each, int age) => $"v{each},2010,{age},{Positives(each, age)},400\n";
        string table =
            Header
            + string.Concat(Enumerable.Range(0, 60).Select(row => Line(0, 1 + row % 9)))
            + string.Concat(Enumerable.Range(1, 29).Select(each => Line(each, 3) + Line(each, 8)));
        Assert.True(Catalytic.Fit(Write(box, table, Prior + "particles = 64")).Summary(0).Low > 0.07);

        string path = Write(box, table, Prior + "particles = 128\nstudy_sd = { min = 0, max = 2 }", ByVillage);
        Exit exit = Sandbox.Hepb("fit", path, "-o", box["out.csv"], "--device", "cpu", "--json");
        double Median(string name) =>
            exit.Json.GetProperty("parameters").GetProperty(name).GetProperty("median").GetDouble();
        Assert.Equal(0.05, Median("k"), 0.005);
        Assert.Equal(0.53, Median("fit.study_sd"), 0.08);
        Assert.Contains("30 studies", exit.Error);
        Assert.DoesNotContain("scatter", exit.Error);
        JsonElement first = exit.Json.GetProperty("surveys")[0].GetProperty("rows")[0];
        Assert.Equal(1, first.GetProperty("study_effect").GetDouble(), 0.12);

        Exit again = Sandbox.Hepb("predict", path, "--draws", box["out.csv"], "--all", "--device", "cpu", "--json");
        double LogScore(Exit each) => each.Json.GetProperty("scores").GetProperty("log_score").GetDouble();
        Assert.Equal(LogScore(exit), LogScore(again), 1e-6);
    }

    [Fact]
    public void AStudyIsNamedByAllItsColumnsAndBelongsToOneSurvey()
    {
        const string Keys = Counts + Women + "study = [\"village\", \"year\"]\n";
        const string Table = Header + "Keneba,2010,1,1,9\nKENEBA ,2010,2,1,9\nKeneba,2011,1,1,9\nNR,2010,1,1,9\n";
        FitPlan plan = Load(
            Write(box, Table, Prior + "study_sd = 0.3", $"{Keys}[fit.surveys.again]\nfile = \"t.csv\"\n{ByVillage}")
        );
        Assert.Equal(
            [
                [0, 1],
                [2],
                [3],
                [4, 5, 6],
            ],
            new Likelihood([.. plan.Surveys.SelectMany(survey => survey.Rows)]).Studies
        );
        Assert.Equal([5], plan.Surveys[1].Unusable["no study"]);
    }

    [Fact]
    public void BothSpreadsHaveTheirOwnColumns()
    {
        const string Fit = Prior + "study_sd = { min = 1, max = 3 }\noverdispersion = { min = 0, max = 0.2 }";
        FitPlan plan = Load(Write(box, Header + "a,2010,1,1,9", Fit, ByVillage));
        Draw middle = plan.DrawOf(plan.ValuesAt([0, 0, 0]));
        Assert.Equal(["k", "fit.overdispersion", "fit.study_sd"], plan.Columns);
        Assert.Equal((0.1, 2), (middle.Overdispersion, middle.StudySd));
    }

    [Theory]
    [InlineData("", ByVillage, "need a 'study_sd'")]
    [InlineData("study_sd = 0.3", Counts + Women, "would do nothing")]
    [InlineData("study_sd = { distribution = \"normal\", mean = 0, sd = 1 }", ByVillage, "Bound its prior")]
    [InlineData("study_sd = 0.3", Counts + Women + "study = []", "is empty")]
    public void KeysThatDoNotAgreeAreRefused(string fit, string survey, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Load(Write(box, Header + "a,2010,1,1,9", Prior + fit, survey))).Message
        );

    private Observation Row(int positives, int size) =>
        new("", 1, null!, 0, null, positives, size, false) { Group = village };
}
