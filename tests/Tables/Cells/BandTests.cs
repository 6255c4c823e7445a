using HepBGpu.Tables.Cells;

namespace HepBGpu.Tests.Tables.Cells;

public sealed class BandTests
{
    private const double Day = 1.0 / 365;

    [Theory]
    [InlineData("65 years and over")]
    [InlineData("65+ years")]
    [InlineData("65 years+")]
    [InlineData("65 years or older")]
    [InlineData("65 years of age and above")]
    [InlineData("65 & up")]
    [InlineData("65-")]
    [InlineData("≥ 65")]
    [InlineData("over 65")]
    [InlineData("over 64")]
    [InlineData("&gt;64 years")]
    [InlineData("[65,Inf)")]
    [InlineData("Y_GE65")]
    [InlineData("AGE65PLUS")]
    [InlineData("65+ †")]
    public void AnOpenBandFollowsCompletedYears(string last)
    {
        BandAxis axis = Axis("55-59", "60-64", last);
        Assert.Equal([55, 60, 65, 70], axis.Edges);
        Assert.False(axis.EndsClosed);
    }

    [Theory]
    [InlineData("55-60|60-65|over 65", new double[] { 55, 60, 65, 70 })]
    [InlineData("0|1|>1", new double[] { 0, 1, 2, 3 })]
    [InlineData("under-5s|5 to under 10|10-14 years old", new double[] { 0, 5, 10, 15 })]
    [InlineData("≤4|Y5-9|(10,15]|15+", new double[] { 0, 5, 10, 15, 20 })]
    [InlineData("&lt;1 year|12-23 months|2 to 4", new double[] { 0, 1, 2, 5 })]
    [InlineData("0-6 days|7-27 days|1-5 months|6-11 months|1-4 years", new[] { 0, 7 * Day, 1.0 / 12, 0.5, 1, 5 })]
    [InlineData("Early Neonatal|Late Neonatal|Post Neonatal|1 to 4", new[] { 0, 7 * Day, 28 * Day, 1, 5 })]
    [InlineData("<28 days|1-11 months|1-4", new[] { 0, 1.0 / 12, 1, 5 })]
    [InlineData("0-5 weeks|6-51 weeks|1-4 years", new[] { 0, 42 * Day, 1, 5 })]
    [InlineData("0-6 months|6-12 months|1-5 years|5+", new[] { 0, 0.5, 1, 5, 9 })]
    [InlineData("0-5 months|6 months-4 years|5-9", new[] { 0, 0.5, 5, 10 })]
    public void BandsInAnyUnitMeet(string labels, double[] edges) =>
        Solve.Within(1e-14, edges, Axis(labels.Split('|')).Edges);

    [Theory]
    [InlineData("2003 (p)", 2003)]
    [InlineData("Y2003", 2003)]
    [InlineData("2003-07-02", 2003 + 182 * Day)]
    [InlineData("2003-07-02T00:00:00Z", 2003 + 182 * Day)]
    [InlineData("20030702", 2003 + 182 * Day)]
    [InlineData("2.7.2003", 2003 + 182 * Day)]
    [InlineData("02-JUL-2003", 2003 + 182 * Day)]
    [InlineData("July 2, 2003", 2003 + 182 * Day)]
    [InlineData("31/12/2003", 2004 - Day)]
    [InlineData("12/31/2003", 2004 - Day)]
    public void ADateIsATime(string text, double year) =>
        Assert.Equal(year, Band.Parse(text, isTime: true)!.Value.From, 1e-12);

    [Theory]
    [InlineData("02/07/2003", true)]
    [InlineData("2002-03", true)]
    [InlineData("37804", true)]
    [InlineData("2003-05-09", false)]
    [InlineData("5-Sep", false)]
    [InlineData("0-4 m", false)]
    public void WhatCouldMeanTwoThingsIsNoBand(string text, bool isTime) => Assert.Null(Band.Parse(text, isTime));

    private static BandAxis Axis(params string[] labels) => new(labels.Select(label => Band.Parse(label)!.Value));
}
