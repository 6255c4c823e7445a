using HepBGpu.Analysis.Impact;

namespace HepBGpu.Tests.Analysis.Impact;

public sealed class FrontierTests
{
    [Fact]
    public void EachOptionIsPlacedAndToldAgainstWhat()
    {
        Frontier frontier = Frontier.Of([(0, 100), (-10, 90), (50, 80), (90, 40), (90, 40), (290, 30), (300, 30)]);
        Assert.Equal([1, 3, 5], frontier.Path);
        Assert.Equal([2, 20], frontier.Prices);
        Assert.Equal(
            [
                "Dominated 1",
                "OnFrontier ",
                "ExtendedlyDominated 1 3",
                "OnFrontier 1",
                "Tied 3",
                "OnFrontier 3",
                "Dominated 5",
            ],
            frontier.Placings.Select(placing => $"{placing.Standing} {string.Join(' ', placing.Against)}")
        );
    }

    /// <summary>Small whole numbers make ties and straight lines common, and keep the brute force exact.</summary>
    [Fact]
    public void ItAgreesWithTheDefinitions()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 3000; trial++)
        {
            (double Cost, double Dalys)[] all =
            [
                .. Enumerable.Range(0, random.Next(1, 8)).Select(_ => (random.Next(-3, 6), random.Next(8))),
            ];
            Frontier frontier = Frontier.Of(all);
            foreach ((int index, (double cost, double dalys)) in all.Index())
            {
                bool Beats((double Cost, double Dalys) x) => x.Cost <= cost && x.Dalys <= dalys && x != (cost, dalys);
                bool MixBeats((double Cost, double Dalys) x, (double Cost, double Dalys) y) =>
                    x.Cost < cost
                    && cost < y.Cost
                    && x.Dalys * (y.Cost - cost) + y.Dalys * (cost - x.Cost) < dalys * (y.Cost - x.Cost);
                Placing placing = frontier.Placings[index];
                Assert.Equal(
                    all.Any(Beats) ? Standing.Dominated
                        : all.Any(x => all.Any(y => MixBeats(x, y))) ? Standing.ExtendedlyDominated
                        : Array.IndexOf(all, (cost, dalys)) < index ? Standing.Tied
                        : Standing.OnFrontier,
                    placing.Standing
                );
                Assert.True(placing.Standing != Standing.Dominated || Beats(all[placing.Against[0]]));
                Assert.True(
                    placing.Standing != Standing.ExtendedlyDominated
                        || MixBeats(all[placing.Against[0]], all[placing.Against[1]])
                );
            }
        }
    }
}
