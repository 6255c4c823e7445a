namespace HepBGpu.Tests.Results;

/// <summary>The HDF5 library itself judges whether scales and arrays refer to each other.</summary>
public sealed class DimensionScaleTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [SkippableFact]
    public void EveryKindOfFileListsTheArraysOfEachScale()
    {
        string scenario = box.Write(
            "s.toml",
            "model = \"sei\"\ngrid.years = 2\noutput.profiles = [0, 2]\n"
                + "sweep = { design = \"grid\", parameters.mu = { values = [0.01, 0.02] } }"
        );
        string[][] commands =
        [
            ["run", scenario, "--device", "cpu", "-o", box["run.h5"]],
            ["run", scenario, "--device", "cpu", "--shard", "0/2", "-o", box["0.h5"]],
            ["run", scenario, "--device", "cpu", "--shard", "1/2", "-o", box["1.h5"]],
            ["merge", box["0.h5"], box["1.h5"], "-o", box["merged.h5"]],
            ["analyze", scenario, "-o", box["analysis.h5"]],
        ];
        Assert.All(commands, command => Assert.Equal(0, Sandbox.Hepb(command).Status));
        AssertAttached([.. commands.Select(command => command[^1])]);
    }

    [SkippableFact]
    public void SoDoesARunThatTheFirstReleaseBegan()
    {
        string folder = Path.GetDirectoryName(Repository.Find("tests", "Formats", "version-1", "run.h5"))!;
        Array.ForEach(Directory.GetFiles(folder), file => File.Copy(file, box[Path.GetFileName(file)]));
        Exit exit = Sandbox.Hepb("run", box["scenario.toml"], "-o", box["stopped.h5"], "--device", "cpu", "--resume");
        Assert.Contains("resuming after", exit.Error);
        AssertAttached(box["stopped.h5"]);
    }

    /// <summary>Detaching a scale needs the array in its list, and rewrites the header that holds it.</summary>
    private static void AssertAttached(params string[] paths) =>
        Assert.Equal(
            string.Concat(paths.Select(_ => "True True True\n")),
            Tools.Python(
                "h5py",
                """
                for path in sys.argv[1:]:
                    with h5py.File(path, "r+") as f:
                        scales = [d for d in f.values() if h5py.h5ds.is_scale(d.id)]
                        uses = [(axis[0], d, i) for d in f.values() if d not in scales for i, axis in enumerate(d.dims)]
                        listed = [(s.name, f[d].name, i) for s in scales for d, i in s.attrs["REFERENCE_LIST"]]
                        agree = len(uses) > 3 and sorted(listed) == sorted((s.name, d.name, i) for s, d, i in uses)
                        attached = all(h5py.h5ds.is_attached(d.id, s.id, i) for s, d, i in uses)
                        for s, d, i in uses:
                            d.dims[i].detach_scale(s)
                    with h5py.File(path) as f:
                        sound = all("units" in d.attrs and "REFERENCE_LIST" not in d.attrs for d in f.values())
                    print(agree, attached, sound)
                """,
                paths
            )
        );
}
