using HepBGpu.Analysis;

namespace HepBGpu.Tests.Analysis;

[Trait("Category", "Device")]
public sealed class AgeTableTests
{
    /// <summary>All die at one rate. From a date on, 90% of those who reach 0.3 years are vaccinated.</summary>
    [Theory]
    [InlineData(2.5)]
    [InlineData(2.8)]
    [InlineData(2.13)]
    public void AYearOfAgeHoldsThePeopleOnBothSidesOfAJump(double begin)
    {
        using var box = new Sandbox();
        Scenario scenario = box.Model(
            $"""
            grid age_max = 12, years = 8
            compartment S, V over age
            birth S = 100
            initial S = 100 * exp(-a / 10)
            flow S, V -> out at 0.1
            vaccinate S -> V at age 0.3 share if(t >= {begin}, 0.9, 0)
            output protected = integral(V)
            output deaths = integral(0.1 * (S + V))
            """
        );
        var table = new AgeTable(scenario.Study, "protected", "deaths");
        double[][][] byAge = table.Read(Solve.One(new Scenario(table.Study)));

        static double People(double from, double to) =>
            to > from ? 1000 * (Math.Exp(-from / 10) - Math.Exp(-to / 10)) : 0;
        int[] ages = [.. Enumerable.Range(0, 12)];
        for (int year = 3; year <= 8; year++)
        {
            double oldest = year - begin + 0.3;
            Solve.Within(
                1e-4,
                ages.Select(age => 0.9 * People(Math.Max(age, 0.3), Math.Min(age + 1, oldest))),
                byAge[0][year]
            );
            Solve.Within(1e-4, ages.Select(age => 0.1 * People(age, age + 1)), byAge[1][year]);
        }
    }
}
