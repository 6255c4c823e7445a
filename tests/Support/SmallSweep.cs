using PureHDF;

namespace HepBGpu.Tests.Support;

/// <summary>A sweep that several tests read: 24 members, of which the last 8 fail.</summary>
public sealed class SmallSweep : IDisposable
{
    public const string Hostile = "</pre><script>document.title='taken'</script><img src=x>";

    private const string Text = $$"""
        model = "seicrv" # {{Hostile}}
        grid = { age_max = 20, years = 100, tolerance = 1e-2 }
        parameters = { beta = "contact", sigma = "if(psi > 0.5, 1e9, 1)", gamma1 = 1 }
        output = { every = 10, series = ["force", "C"], profiles = [0, 50, 100] }
        sweep = { design = "grid", parameters = { psi = [0, 0.05, 1], contact = { min = 0.2, max = 0.6, count = 8 } } }
        """;

    private readonly Sandbox box = new();

    public SmallSweep() =>
        Assert.Equal(3, Sandbox.Hepb("run", box.Write("s.toml", Text), "-o", Path, "--device", "cpu").Status);

    public string Path => box["out.h5"];

    /// <summary>A dataset as the HDF5 library gives it, without the program's reader.</summary>
    public double[] Read(string name)
    {
        using var file = H5File.OpenRead(Path);
        return file.Dataset(name).Read<double[]>();
    }

    public void Dispose() => box.Dispose();
}
