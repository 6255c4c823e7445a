namespace HepBGpu.Tests.Tables.Layouts;

/// <summary>A made-up file in the layout of VIMC's coverage.</summary>
public sealed class CampaignTests : IDisposable
{
    private const string Coverage = """
        activity_type,year,age_from,age_to,coverage
        routine,2030,0,0,0.8
        routine,2040,0,0,0.9
        campaign,2031,1,14,0.5
        Campaign,2035,5,9,0.6
        """;
    private const string ByYear = "year = \"year\", value = \"coverage\"";
    private const string Campaigns = ByYear + ", where = { activity_type = \"campaign\" }";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void ACampaignIsOverWhenItsYearIs() =>
        box.Table(Coverage, Campaigns)
            .Has((0, 2030.9, 0), (0, 2031, 0.5), (0, 2031.9, 0.5), (0, 2032, 0), (0, 2035, 0.6), (0, 2036, 0));

    [Fact]
    public void ACampaignReachesOnlyItsAges() =>
        box.Table(Coverage, Campaigns + ", age = \"age_from\"")
            .Has(
                (0.9, 2031, 0),
                (1, 2031, 0.5),
                (14.9, 2031, 0.5),
                (15, 2031, 0),
                (4.9, 2035, 0),
                (9.9, 2035, 0.6),
                (10, 2035, 0),
                (7, 2033, 0)
            );

    [Fact]
    public void RoutineCoverageHolds() =>
        box.Table(Coverage, ByYear + ", where = { activity_type = \"routine\" }").Has((0, 2035, 0.8), (0, 2050, 0.9));

    [Theory]
    [InlineData("", ByYear, "t.csv:4:1", "where = { activity_type = \"routine\" }")]
    [InlineData("", Campaigns + ", interpolate = \"year\"", "s.toml", "campaigns")]
    [InlineData("\ncampaign,2038,1,4,NA", Campaigns, "t.csv:6", "no value in 2038")]
    [InlineData("\ncampaign,2031,5,9,0.1", Campaigns + ", age = \"age_from\"", "t.csv:6", "same age and year")]
    [InlineData("\ncampaign,2038,5,4,0.1", Campaigns + ", age = \"age_from\"", "t.csv:6:17", "last age")]
    public void WhatHasNoOneMeaningIsRefused(string more, string keys, string place, string cause) =>
        Described.Refused(() => box.Table(Coverage + more, keys), place, cause);
}
