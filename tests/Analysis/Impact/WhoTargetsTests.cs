using HepBGpu.Analysis.Impact;

namespace HepBGpu.Tests.Analysis.Impact;

public sealed class WhoTargetsTests
{
    private static readonly double[] Times = [.. Enumerable.Range(2000, 101).Select(year => (double)year)];

    [Fact]
    public void AFallingBurdenMeetsEachTargetInTheYearOfItsClosedForm()
    {
        double[] Falling(double first, double rate) =>
            Array.ConvertAll(Times, t => first * Math.Exp(-rate * (t - 2000)));
        Dictionary<string, double[]> series = new()
        {
            ["hbsag_under5"] = Falling(0.05, 0.1),
            ["new_chronic_infections"] = Falling(900, 0.07),
            ["deaths"] = Falling(300, 0.01),
            ["population"] = Falling(1e6, -0.02),
        };
        Assert.Equal(
            [
                Math.Ceiling(2000 + Math.Log(50) / 0.1),
                Math.Ceiling(2000 + Math.Log(90 / 2.0) / 0.09),
                Math.Ceiling(2000 + Math.Log(30 / 4.0) / 0.03),
                Math.Ceiling(2015 + Math.Log(20) / 0.07),
                double.PositiveInfinity,
            ],
            new WhoTargets(Times, series.ContainsKey).YearsMet(name => series[name])
        );
    }

    [Fact]
    public void ATargetIsMetAtItsLimitAndOnlyIfItStaysMet()
    {
        var targets = new WhoTargets(Times, name => name is "hbsag_under5" or "deaths");
        double[] Years(Func<double, double> value) => targets.YearsMet(_ => [.. Times.Select(value)]);
        Assert.Equal([2000, 2015], Years(_ => 0));
        Assert.Equal([2051, 2051], Years(t => t is 2015 or 2050 ? 1 : 0.001));
    }

    [Fact]
    public void WhatARunCannotJudgeIsSkippedWithTheReason()
    {
        var targets = new WhoTargets(Times[20..], name => name != "population");
        Assert.Equal("prevalence", Assert.Single(targets.Targets).Key);
        Assert.Collection(
            targets.Skipped,
            note => Assert.Matches("2 per 100,000.*4 per 100,000.*no series 'population'", note),
            note => Assert.Matches("95%.*65%.*2015 is not an output time", note)
        );
    }

    [Fact]
    public void MembersAreCountedBy2030OnlyIfTheRunReachesIt()
    {
        TargetYears Of(double[] times, params double[] years) =>
            new WhoTargets(times, name => name == "hbsag_under5").Summarise([.. years.Select(year => new[] { year })])[
                0
            ];
        TargetYears met = Of(Times, 2020, 2030, 2031, 2100, double.PositiveInfinity);
        Assert.Equal((2031, 0.8, 0.4), (met.Years.Median, met.ShareReached, met.ShareOnTime));
        Assert.Equal(double.NaN, Of(Times[..25], 2020).ShareOnTime);
    }
}
