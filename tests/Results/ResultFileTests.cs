using System.Diagnostics;
using System.Security.Cryptography;
using PureHDF;

namespace HepBGpu.Tests.Results;

public sealed class ResultFileTests : IDisposable
{
    private const string Small = """
        model = "sei-infection-age" # café
        grid = { age_max = 10, start = 2000, years = 4 }
        output.profiles = [2000, 2004]
        sweep = { design = "grid", parameters.gamma_e = [1, 2, 1e12] }
        """;

    private const string Endless =
        "model = \"seicrv\"\noutput = { every = 100 }\n"
        + "sweep = { design = \"random\", members = 500000, parameters.psi = { min = 0, max = 0.1 } }";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void TheFileHoldsTheResultsAndAllThatMadeThem()
    {
        Assert.Equal(3, RunSmall("--set", "mu=0.02").Status);
        List<MemberResult> members =
        [
            .. Sweep.Simulate(
                Scenario.Parse(Small, new ScenarioOptions { Settings = ["mu=0.02"] }),
                new RunOptions { Device = "cpu" }
            ),
        ];
        using var file = H5File.OpenRead(box["out.h5"]);
        Assert.Equal([0, 0, 4], file.Dataset("status").Read<int[]>());
        Assert.Equal([2000, 2001, 2002, 2003, 2004], file.Dataset("time").Read<double[]>());
        Assert.Equal([1, 2, 1e12], file.Dataset("gamma_e").Read<double[]>());
        Assert.Equal(members.SelectMany(member => member.Series("force")), file.Dataset("force").Read<double[]>());
        Assert.Equal(
            members.SelectMany(member => member.Profiles("E")).SelectMany(profile => profile),
            file.Dataset("E_by_age").Read<double[]>()
        );
        Assert.Equal(members.Select(member => member.ErrorEstimate), file.Dataset("error_estimate").Read<double[]>());
        Assert.Equal("people", file.Dataset("S").Attribute("units").Read<string>());
        Assert.Equal(Small, file.Attribute("scenario").Read<string>());
        Assert.Equal("mu=0.02\n", file.Attribute("settings").Read<string>());
        Assert.Equal(Sandbox.Hepb("models", "sei-infection-age").Output, file.Attribute("model_text").Read<string>());
        Assert.Equal(
            $"{Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(box["s.toml"])))}  s.toml\n",
            file.Attribute("input_sha256").Read<string>()
        );
    }

    [SkippableFact]
    public void OtherProgramsSeeNamedDimensions()
    {
        string h5dump = Tools.Program("h5dump");
        RunSmall();
        Exit dump = Tools.Run(h5dump, box["out.h5"]);
        Assert.Equal((0, ""), (dump.Status, dump.Error));
        Assert.Matches("ATTRIBUTE \"CLASS\" {\\s+DATATYPE  H5T_STRING {\\s+STRSIZE 16;", dump.Output);
        Assert.Equal(
            "['member', 'profile_time', 'tau'] True vectors)\n"
                + "('member', 'time') ('member', 'profile_time', 'age') 1/year True 10.0 vectors)\n",
            Tools.Python(
                "h5py, xarray, netCDF4",
                """
                with h5py.File(sys.argv[1]) as f:
                    print([axis[0].name[1:] for axis in f["E_by_age"].dims],
                          "café" in f.attrs["scenario"], f.attrs["device"][-8:])
                d = xarray.open_dataset(sys.argv[1])
                print(d.force.dims, d.S_by_age.dims, d.force.units, bool(d.S.sel(member=2).isnull().all()),
                      d.S_by_age.sel(member=0, profile_time=2004, age=0).item(), d.device[-8:])
                """,
                box["out.h5"]
            )
        );
    }

    [SkippableFact]
    public void ALongScenarioIsKeptWhole()
    {
        string text = Small + "\n#" + new string('x', 900_000);
        Sandbox.Hepb("run", box.Write("s.toml", text), "-o", box["out.h5"]);
        Assert.Equal(
            $"{text.Length}\n",
            Tools.Python("h5py", "print(len(h5py.File(sys.argv[1]).attrs['scenario']))", box["out.h5"])
        );
    }

    [Fact]
    public void AVersionOneFileHasTheLayoutThatIsWrittenNow()
    {
        using var released = H5File.OpenRead(Repository.Find("tests", "Formats", "version-1", "run.h5"));
        Assert.Equal(1, released.Attribute("format_version").Read<int>());
        Sandbox.Hepb(
            "run",
            box.Write("s.toml", released.Attribute("scenario").Read<string>()),
            "-o",
            box["out.h5"],
            "--device",
            "cpu"
        );
        using var now = H5File.OpenRead(box["out.h5"]);
        Assert.All(released.Attributes(), attribute => Assert.True(now.AttributeExists(attribute.Name)));
        Assert.All(released.Children().OfType<IH5Dataset>(), old =>
        {
            Assert.Equal(old.Space.Dimensions, now.Dataset(old.Name).Space.Dimensions);
            Assert.Equal(
                (old.Type.Class, old.Type.Size),
                (now.Dataset(old.Name).Type.Class, now.Dataset(old.Name).Type.Size)
            );
        });
        Solve.Within(
            2e-4,
            released.Dataset("force").Read<double[]>()[..10],
            now.Dataset("force").Read<double[]>()[..10]
        );
    }

    [Fact]
    public void NothingIsReplacedWithoutForceAndAnInputNever()
    {
        box.Write("out.h5", "precious");
        Assert.Contains("--force", RunSmall().Error);
        Assert.Equal("precious", File.ReadAllText(box["out.h5"]));
        Assert.Equal(3, RunSmall("--force").Status);
        Assert.Contains("one of the inputs", Sandbox.Hepb("run", box["s.toml"], "-o", box["s.toml"], "--force").Error);
        Assert.Contains("folder does not exist", Sandbox.Hepb("run", box["s.toml"], "-o", box["no/out.h5"]).Error);
        Assert.Equal(Small, File.ReadAllText(box["s.toml"]));
    }

    [Fact]
    public void AStoppedRunLeavesTheOldFileAndASecondRunIsRefusedMeanwhile()
    {
        box.Write("out.h5", "precious");
        using var stop = new CancellationTokenSource();
        Exit? second = null;
        var options = new RunOptions
        {
            Device = "cpu",
            Overwrite = true,
            Progress = new Immediate(_ =>
            {
                second ??= RunSmall("--force");
                stop.Cancel();
            }),
        };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Sweep.Run(Scenario.Parse(Endless), box["out.h5"], options, stop.Token)
        );
        Assert.Contains("another run is writing it", second!.Error);
        Assert.Equal("precious", File.ReadAllText(box["out.h5"]));
        Assert.Contains("pass --resume --force to go on", RunSmall().Error);
    }

    [Fact]
    public void AKilledRunWithoutCheckpointsLeavesNoOutputAndDoesNotBlockTheNext()
    {
        using Process process = Sandbox.Start(
            "run",
            box.Write("long.toml", Endless),
            "-o",
            box["out.h5"],
            "--device",
            "cpu",
            "--checkpoint-every",
            "0"
        );
        Assert.Contains("members/s", process.StandardError.ReadLine());
        process.Kill();
        process.WaitForExit();
        Assert.False(File.Exists(box["out.h5"]));
        Assert.Equal(3, RunSmall().Status);
    }

    private Exit RunSmall(params string[] more) =>
        Sandbox.Hepb(["run", box.Write("s.toml", Small), "-o", box["out.h5"], "--device", "cpu", .. more]);
}
