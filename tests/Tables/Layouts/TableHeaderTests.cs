namespace HepBGpu.Tests.Tables.Layouts;

/// <summary>Made-up tables with headers of several rows, as the Global Health Observatory exports them.</summary>
public sealed class TableHeaderTests : IDisposable
{
    private const string LifeTable = """
        "","","2019","2019","2015","2015"
        "Indicator","Age Group"," Male"," Female"," Male"," Female"
        "nMx","&lt;1 year","0.5","0.4","0.7","0.6"
        "nMx","  1+ years","0.1","0.2","0.3","0.35"
        "lx","&lt;1 year","9","9","9","9"
        """;
    private const string Rates = "where = { Indicator = \"nMx\" }, age = \"Age Group\", ";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(",Coverage (%),Coverage (%)\nCountry, 2019, 2018\nArden,2,1")]
    [InlineData(",Coverage (%),Coverage (%)\n,2019,2018\nCountry,Both sexes,Both sexes\nArden,2,1")]
    [InlineData(",2019,2018\nCountry,Coverage (%),Coverage (%)\nArden,2 [1-3],1 [0-2]")]
    [InlineData("Country,Coverage (%),\n,2019,2018\nArden,2,1")]
    [InlineData("Country,2019,2018\n,Both sexes,Both sexes\nArden,2,1")]
    public void TheYearsMayBeInAnyRow(string text)
    {
        box.Table(text, "year = \"columns\", where = { country = \"Arden\" }").Has((0, 2018, 1), (0, 2019, 2));
        box.Table(text, "year = \"columns\"").Has((0, 2018, 1), (0, 2019, 2));
    }

    [Fact]
    public void AHeadingChoosesAmongColumnsOfOneYear()
    {
        Described.Refused(() => box.Table(LifeTable, Rates + "year = \"columns\""), "heading = \"Male\"");
        Described.Refused(() => box.Table(LifeTable, Rates + "year = \"columns\", heading = \"Femal\""), "'Female'?");
        box.Table(LifeTable, Rates + "year = \"columns\", heading = \"female\"")
            .Has((0.9, 2018, 0.6), (1, 2018, 0.35), (0, 2019, 0.4), (1, 2019, 0.2));
    }

    [Fact]
    public void AHeadingChoosesAmongColumnsOfOneName()
    {
        Described.Refused(
            () => box.Table(LifeTable, Rates + "value = \"Female\""),
            "two columns",
            "heading = \"2019\""
        );
        box.Table(LifeTable, Rates + "value = \"Female\", heading = 2015").Has((0, 0, 0.6), (1, 0, 0.35));
        box.Table(LifeTable, Rates + "value = \"2015 Male\"").Has((0, 0, 0.7), (1, 0, 0.3));
    }

    [Theory]
    [InlineData(",Male,Female\nAge,Rate,Rate\n0,9,1\n5,9,2")]
    [InlineData("Age,Rate,\n,Male,Female\n0,9,1\n5,9,2")]
    public void NamesMayBeInDifferentRows(string text) =>
        box.Table(text, "age = \"Age\", value = \"Female\"").Has((0, 0, 1), (5, 0, 2));

    [Fact]
    public void YearsAboveAgesAreToldApart()
    {
        const string Text = ",2000,,2010,\nCountry,0-4,5+,0-4,5+\nArden,1,2,3,4";
        const string Arden = "where = { Country = \"Arden\" }, ";
        box.Table(Text, Arden + "year = \"columns\", heading = \"5+\"").Has((0, 2000, 2), (0, 2010, 4));
        box.Table(Text, Arden + "age = \"columns\", heading = 2010").Has((0, 0, 3), (5, 0, 4));
        Described.Refused(() => box.Table(Text, Arden + "year = \"columns\""), "heading = \"0-4\"");
    }
}
