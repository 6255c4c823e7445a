namespace HepBGpu.Tests.Solver;

/// <summary>
/// An outbreak of a year or so marks a few cohorts, and the mark shows in the totals as they leave at age_max. Wide
/// cohorts all miss it alike, so their agreement proves little. Narrow cohorts resolve it, and are the reference.
/// </summary>
public sealed class OutbreakTests
{
    [Fact]
    public void TheToleranceHoldsAsTheMarkedCohortsLeave()
    {
        string[] settings =
        [
            "profiles=none",
            "years=85",
            "b=0.0033",
            "gamma1=5.9",
            "phi=0.033",
            "sigma=3.5",
            "series=[\"C\"]",
            "sweep.design=random",
            "sweep.members=8",
            "sweep.parameters.contact={ min = 1.5, max = 3 }",
            "sweep.parameters.psi={ min = 0.5, max = 1 }",
        ];
        List<MemberResult> Run(double tolerance) =>
            Solve.All(Repository.Load("seicrv", [.. settings, $"tolerance={tolerance}"]));
        List<MemberResult> fine = Run(5e-6);
        Assert.All([2e-4, 1.4e-4, 1e-4, 7e-5], tolerance =>
            Assert.All(Run(tolerance).Zip(fine), pair =>
                Solve.Within(tolerance, pair.Second.Series("C"), pair.First.Series("C"))
            )
        );
    }
}
