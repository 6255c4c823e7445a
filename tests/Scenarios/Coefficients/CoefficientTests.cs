using System.Text;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Tests.Scenarios.Coefficients;

/// <summary>Made-up tables in the layouts that the UN, WHO and Our World in Data publish.</summary>
public sealed class CoefficientTests : IDisposable
{
    private const string Long = "age = \"age\", year = \"year\", value = \"rate\"";
    private const string Yearly = "year = \"year\", value = \"v\"";
    private const string Coverage =
        "iso3,country,2005,2004,2003,2002,2001,2000\nAAA,Arden,90.0,90.0,80.0,,40.0,\nBBB,Brill,1,1,1,1,1,1\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("age,year,rate\n0-4,1950-1955,0.5\n5+,1950-1955,0.25\n0-4,1955-1960,1200.5\n5+,1955-1960,2", Long)]
    [InlineData(
        "Rates, by age\n\n AGE ; Year ;Rate\n0 to 4;1950–1955;0,5\n;;\n5 +;1950–1955;0,25\n"
            + "<5;1955–1960;1 200,5\n5+;1955–1960;2\nSource: none",
        Long
    )]
    [InlineData(
        "code\tage\t1955-1960\t1950-1955\tlast.observed\n7\t5\t2\t0.25\t2018\n7\t0\t1200.5\t0.5\t2018\n"
            + "8\t0\t9\t9\t2018",
        "age = \"age\", year = \"columns\", where = { code = 7 }"
    )]
    [InlineData(
        ",Rates by age,\nPeriod,0-4,5+\n1950-1954,50%,25%\n1955-1959,1200.5,2",
        "age = \"columns\", year = \"period\""
    )]
    [InlineData(
        "\"\",\"age\",\"X1950.1955\",\"X1955.1960\"\n\"1\",\"[0,5)\",0.5,1200.5\n\"2\",\"5+\",0.25,2",
        "age = \"age\", year = \"columns\""
    )]
    public void LayoutsAndWaysOfSavingReadTheSame(string text, string keys) =>
        box.Table(text, keys).Has((4.9, 1900, 0.5), (5, 1954.9, 0.25), (0, 1955, 1200.5), (90, 2000, 2));

    [Fact]
    public void SheetsOfAWorkbookAreChosenAndJoined()
    {
        Workbooks.Write(
            box["b.xlsx"],
            ("Estimates", "Coverage\n\nyear,v\n2000,50%\n2001,60"),
            ("Medium variant", "year,v\n2001,99\n2002,70")
        );
        box.Table($"file = [\"b.xlsx#estimates\", \"b.xlsx#MEDIUM VARIANT\"], {Yearly}, unit = \"percent\"")
            .Has((0, 2000, 0.5), (0, 2001, 0.6), (0, 2002, 0.7));
        box.Table($"file = \"b.xlsx\", sheet = \"Medium variant\", {Yearly}").Has((0, 2001, 99));
        Described.Refused(() => box.Table($"file = \"b.xlsx\", {Yearly}"), "several sheets", "b.xlsx#Estimates");
        Described.Refused(() => box.Table($"file = \"b.xlsx#Estimate\", {Yearly}"), "Did you mean 'Estimates'?");
        File.WriteAllBytes(box["cut.xlsx"], File.ReadAllBytes(box["b.xlsx"])[..300]);
        Described.Refused(() => box.Table($"file = \"cut.xlsx\", {Yearly}"), "cut.xlsx", "damaged");
    }

    [Fact]
    public void AnOpenBandGivesWayToFinerOnesAndCountsBecomeDensities()
    {
        const string Text =
            ",,Population (thousands),,,\nArea *,Date,0-4,5+,5-9,10+\nCôte,1950,10,5,…,…\nCôte,1960,20,…,4,2\n"
            + "Côte,1970,20,6,4,2\n";
        File.WriteAllBytes(box["t.csv"], CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(Text));
        const string Keys =
            "file = \"t.csv\", where = { \"area *\" = \"CÔTE\" }, age = \"columns\", year = \"Date\", "
            + "unit = \"thousands\", total_over = \"age\", interpolate = \"year\"";
        box.Table(Keys)
            .Has(
                (2, 1950, 2000),
                (7, 1950, 1000),
                (12, 1950, 0),
                (2, 1955, 3000),
                (7, 1960, 800),
                (12, 1960, 400),
                (15, 1960, 0),
                (7, 1970, 800)
            );
        box.Table(Keys + ", oldest = 30").Has((29, 1950, 200), (29, 1960, 100), (30, 1960, 0));
    }

    [Fact]
    public void ALateAccentStillTellsTheEncoding()
    {
        File.WriteAllBytes(
            box["t.csv"],
            Encoding.Latin1.GetBytes("name,v\n" + string.Concat(Enumerable.Repeat("Arden,1\n", 20_000)) + "Côte,2\n")
        );
        box.Table("file = \"t.csv\", where = { name = \"Côte\" }, value = \"v\"").Has((0, 0, 2));
        box.Table("name,v\nCo\u0302te,3", "where = { name = \"Côte\" }, value = \"v\"").Has((0, 0, 3));
    }

    [Fact]
    public void TotalsOverAPeriodBecomeRates() =>
        box.Table("name,1950-1955,1955-1965\nArden,-10,30", "year = \"columns\", total_over = \"year\", after = 0")
            .Has((0, 1954, -2), (0, 1964.9, 3), (0, 1965, 0));

    [Theory]
    [InlineData("\"previous\"", 0.4)]
    [InlineData("\"interpolate\"", 0.6)]
    [InlineData("0.1", 0.1)]
    public void GapsAreFilledAsStated(string rule, double filled) =>
        box.Table(
                Coverage,
                "where = { country = \"arden\" }, year = \"columns\", unit = \"percent\", before = 0, "
                    + $"missing = {rule}"
            )
            .Has((0, 1950, 0), (0, 2000.9, 0), (0, 2001, 0.4), (0, 2002.5, filled), (0, 2003, 0.8), (0, 2100, 0.9));

    [Fact]
    public void ACountryWithoutARowNeedsAStatedValue()
    {
        const string Keys = "where = { country = \"Ardan\" }, year = \"columns\"";
        Described.Refused(() => box.Table(Coverage, Keys), "no row", "Did you mean 'Arden'?", "absent = 0");
        Assert.Equal(0.25, Assert.IsType<NumberPhrase>(box.Phrase($"file = \"t.csv\", {Keys}, absent = 0.25")).Value);
    }

    [Fact]
    public void LinesJoinTheMiddlesOfBandsAndJumpAtTheEnds()
    {
        box.Table("age = [\"15-19\", \"20-24\"], value = [1, 3], interpolate = \"age\", outside = 0")
            .Has((14.99, 0, 0), (15, 0, 1), (17.5, 0, 1), (20, 0, 2), (24.99, 0, 3), (25, 0, 0));
        box.Table("year = [2000, 2010], value = [1, 3], interpolate = true, before = 0, after = 7")
            .Has((0, 1999.99, 0), (0, 2000, 1), (0, 2005, 2), (0, 2010, 3), (0, 2010.01, 7));
        box.Table("age = [0, 10], year = [0, 2], value = [[0, 10], [20, 50]], interpolate = [\"age\", \"year\"]")
            .Has((5, 1, 20));
    }

    [Fact]
    public void AShiftMovesEveryYearAndBothEnds()
    {
        box.Table("year = [2000, 2001], value = [1, 3], before = 0, after = 7, shift = -0.5")
            .Has((0, 1999.49, 0), (0, 1999.5, 1), (0, 2000.49, 1), (0, 2000.5, 3), (0, 2001.5, 7));
        box.Table("year = [2000, 2010], value = [1, 3], interpolate = true, before = 0, after = 7, shift = 5")
            .Has((0, 2004.99, 0), (0, 2010, 2), (0, 2015, 3), (0, 2015.01, 7));
        Described.Refused(() => box.Table("age = [0, 5], value = [1, 3], shift = 1"), "'shift' has no meaning");
    }

    [Theory]
    [InlineData("before = 0", 4 + 3 * 3)]
    [InlineData("before = 0, after = 1", 4 + 3)]
    [InlineData("before = 2, after = 0", 10 + 4)]
    public void LinesThatJumpAtAnOutputAreSolved(string ends, double integral)
    {
        Scenario scenario = box.Model(
            "compartment X\nparameter k = 0\nsource X = k",
            $"grid = {{ start = 1990, years = 10 }}\nparameters.k = {{ year = [1995, 1997], value = [1, 3], "
                + $"interpolate = true, {ends} }}"
        );
        Solve.Within(1e-6, integral, Solve.One(scenario).Series("X")[^1]);
    }

    [Fact]
    public void KnotsThatChangeNothingAreLeftOut()
    {
        Lookup steps = box.Table("age = [0, 5, 10], year = [0, 1, 2], value = [[1, 1, 2], [1, 1, 2], [3, 3, 2]]");
        Assert.Equal([0, 10], steps.Position.Points);
        Assert.Equal([0, 2], steps.Time.Points);
        Assert.Equal(
            [1, 4],
            box.Table("year = [0, 1, 2, 3, 4, 5], value = [0, 0, 0.1, 0.2, 0.3, 0.3], interpolate = true").Time.Points
        );
        Assert.False(box.Table("year = [0, 1], value = [4, 4]").Time.Varies);
    }

    [Fact]
    public void TheSolverIntegratesATableAndTheFileIsHashed()
    {
        box.Write("t.csv", "year,v\n1,0.5\n3,0.25\n");
        Scenario scenario = box.Model(
            "compartment X over tau\nrate k = 1\nflow X -> out at k",
            $"grid = {{ years = 4, age_max = 20 }}\nparameters.k = {{ file = \"t.csv\", {Yearly}, "
                + "before = 0 }\ninitial.X = { tau = [\"0-1\", \"2-5\"], value = [3, 1], total_over = \"tau\" }"
        );
        Solve.Within(
            1e-4,
            [4, 4, 4 * Math.Exp(-0.5), 4 * Math.Exp(-1), 4 * Math.Exp(-1.25)],
            Solve.One(scenario).Series("X")
        );
        Assert.Contains(scenario.Study.Inputs, file => file.Name == "t.csv" && file.Hash.Length == 64);
    }

    [Theory]
    [InlineData("year,v\n2000,1\n2001,NA\n2002,1", Yearly, "t.csv:3:6", "missing = \"previous\"")]
    [InlineData("year,v\n2000,\n2001,1", Yearly + ", missing = \"previous\"", "t.csv:2", "before = 0")]
    [InlineData("year,v\n2000,1\n2001,lots", Yearly, "t.csv:3:6", "not a finite number")]
    [InlineData("year,v\n2000,0,5", Yearly, "t.csv:2:8", "no name in the header")]
    [InlineData("year;v\n2000;1.200", Yearly, "t.csv:2:6", "decimal = ")]
    [InlineData("year,w\n2000,1", Yearly, "no column 'v'", "year, w")]
    [InlineData("year,v,v\n2000,1,2", Yearly, "t.csv:1:8", "two columns")]
    [InlineData("year,v\n", Yearly + ", absent = 0", "t.csv:1", "no rows")]
    [InlineData("year,v\n2000,1", Yearly + ", befor = 0", "unknown key", "Did you mean 'before'?")]
    [InlineData("name,year,v\nArden,2000,1\nBrill,2000,2", Yearly, "t.csv:3", "where = { name = \"Arden\" }")]
    [InlineData("age,v\n0-9,1\n5-14,2", "age = \"age\", value = \"v\"", "t.csv:3", "same age")]
    [InlineData("age,v\n0-4,1\n05-Sep,2", "age = \"age\", value = \"v\"", "t.csv:3:1", "date")]
    [InlineData("0-4,05-Sep,10+\n1,2,3", "age = \"columns\"", "t.csv:1:5", "'05-Sep' is not an age")]
    [InlineData("age,v\n15-19,1\n20-24,2", "age = \"age\", value = \"v\"", "age 15 to 25 only", "outside = 0")]
    public void AFaultyOrAmbiguousTableIsNamed(string text, string keys, string place, string cause) =>
        Described.Refused(() => box.Table(text, keys), place, cause);
}
