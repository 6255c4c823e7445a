using HepBGpu.Tests.Cli.Countries;

namespace HepBGpu.Tests.Cli.Serving;

/// <summary>The package's other tests are in python/tests. This one needs the made-up data folder.</summary>
public sealed class PythonCountryTests
{
    [SkippableFact]
    public void ACountryComesAsFramesAndLeavesNoFiles()
    {
        using var box = new Sandbox();
        string printed = Tools.Python(
            "os, shutil, tempfile, xarray, h5netcdf",
            """
            source, engine, data, tempfile.tempdir = sys.argv[1:]
            os.environ.setdefault("HEPB_ENGINE", engine)
            os.environ.setdefault("DOTNET_ROOT", os.path.dirname(os.path.realpath(shutil.which("dotnet"))))
            sys.path.insert(0, source)
            sys.dont_write_bytecode = True
            import hepbgpu
            answer = hepbgpu.country("Gambia", data=data, set={"treatment_cost": 40, "waning": "0.001 + a / 1e5"})
            burden, summary = answer["burden"], answer["countries"][0]
            assert list(burden.columns[:3]) == ["iso3", "year", "age"] and len(burden) == 151 * 100
            assert abs(burden.query("year == 2026").deaths.sum() / summary["deaths"] - 1) < 1e-3
            assert set(answer["policies"].iso3) == {"GMB"} and "birth-dose" in set(answer["policies"].policy)
            assert os.listdir(tempfile.tempdir) == []
            print(burden.query("year == 2020").people.sum())
            """,
            Repository.Find("python", "src"),
            Path.Combine(AppContext.BaseDirectory, "hepb"),
            MadeUpData.Write(box["data"]),
            Directory.CreateDirectory(box["temporary"]).FullName
        );
        Solve.Within(2e-3, 2 * MadeUpData.People(2020, 0, 100), double.Parse(printed, provider: null));
    }
}
