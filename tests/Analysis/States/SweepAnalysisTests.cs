using HepBGpu.Tests.Solver.Steady;
using PureHDF;

namespace HepBGpu.Tests.Analysis.States;

public sealed class SweepAnalysisTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void EachMemberGetsItsStates()
    {
        string scenario = sandbox.Write(
            "sweep.toml",
            "model = \"slicr\"\noutput.profiles = [0]\nsweep = { design = \"grid\", parameters.beta = [0.5, 1.5, 3] }"
        );
        Assert.Equal(0, Sandbox.Hepb("analyze", scenario, "-o", sandbox["out.h5"]).Status);
        using var file = H5File.OpenRead(sandbox["out.h5"]);
        double[] Read(string name) => file.Dataset(name).Read<double[]>();
        double unit = PaperFormulaTests.SlicrG(0, 1);
        Solve.Within(1e-4, [0.5 * unit, 1.5 * unit, 3 * unit], Read("r0"));
        Assert.Equal([0, 2, 1], Read("endemic_states"));
        Assert.Equal([0, 1, double.NaN, double.NaN, 1], Read("stable")[4..9]);
        Solve.Within(
            1e-4,
            Repository.Answers("slicr-bistable").List("endemic").Select(state => state.Number("force")),
            Read("force")[4..6]
        );
        Solve.Within(
            1e-4,
            Enumerable.Range(0, 71).Select(age => Math.Exp(-Read("force")[8] * age)),
            Read("S_by_age")[(8 * 71)..(9 * 71)]
        );
    }

    [Fact]
    public void AMemberWithoutASteadyStateIsMarked()
    {
        string scenario = sandbox.Write(
            "sweep.toml",
            "model = \"sei-vertical\"\nsweep = { design = \"grid\", parameters.fertility = [0.01, 0.05, 0] }"
        );
        Assert.Equal(3, Sandbox.Hepb("analyze", scenario, "-o", sandbox["out.h5"], "--only", "r0").Status);
        using var file = H5File.OpenRead(sandbox["out.h5"]);
        Assert.Equal([0, 7, 0], file.Dataset("status").Read<int[]>());
        Assert.Equal([false, true, false], file.Dataset("r0").Read<double[]>().Select(double.IsNaN));
        Assert.Contains("-o OUT.h5", Sandbox.Hepb("analyze", scenario).Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void XarrayNamesTheDimensions()
    {
        Assert.Equal(0, Sandbox.Hepb("analyze", Repository.Case("seicrv"), "-o", sandbox["out.h5"]).Status);
        Assert.Equal(
            "member state age",
            Tools
                .Python("xarray, netCDF4", "print(*xarray.open_dataset(sys.argv[1]).C_by_age.dims)", sandbox["out.h5"])
                .Trim()
        );
    }
}
