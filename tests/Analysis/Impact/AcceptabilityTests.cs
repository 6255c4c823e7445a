using HepBGpu.Analysis.Impact;

namespace HepBGpu.Tests.Analysis.Impact;

public sealed class AcceptabilityTests
{
    /// <summary>A DALY costs 0.5, 1.5, …, 99.5 in turn, so the policy is best in w% of the members.</summary>
    [Fact]
    public void ACurveIsTheDistributionOfTheMembersPrices()
    {
        Choice[] curves = Of([.. Enumerable.Range(0, 100).Select(member => (member + 0.5, 1.0))]).Curves();
        Assert.Equal((0, 10, 1000), (curves[0].Willingness, curves[1].Willingness, curves[^1].Willingness));
        foreach (Choice choice in curves)
        {
            double share = Math.Min(1, choice.Willingness / 100);
            Solve.Within(1e-12, [1 - share, share], choice.Shares);
            Assert.Equal(choice.Willingness - 50, choice.NetBenefits[1], 1e-9);
            Assert.Equal(choice.Willingness > 50 ? 1 : 0, choice.Best);
        }
    }

    [Fact]
    public void TheBestOnAverageNeedNotBeBestMostOften()
    {
        Choice choice = Of((1, 0), (1, 0), (1, 0), (1, 100)).At(1);
        Assert.Equal((1, 0.25), (choice.Best, choice.Shares[1]));
    }

    [Fact]
    public void OptionsThatTieShareAMember() => Assert.Equal([0.25, 0.75], Of((0, 0), (-1, 0)).At(7).Shares);

    [Fact]
    public void WhereTheMeansNeverChangePlacesTheMembersGiveTheRange()
    {
        Choice[] curves = Of((-5, 1), (0.04, 1)).Curves();
        Assert.Equal((0.5, 1), (curves[1].Shares[1], curves[^1].Shares[1]));
        Assert.Equal((0.01, 1), (curves[1].Willingness, curves[^1].Willingness));
    }

    private static Acceptability Of(params (double Added, double Averted)[] members) =>
        new([.. members.Select(member => new[] { (0, 200.0), (member.Added, 200 - member.Averted) })]);
}
