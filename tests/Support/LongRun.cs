using System.Text.Json;
using HepBGpu.Cli;

namespace HepBGpu.Tests.Support;

/// <summary>What the tests of resuming, shards and Slurm share.</summary>
internal static class LongRun
{
    /// <summary>Quick, with profiles, members that need different meshes, and twenty that fail.</summary>
    public const string Mixed = """
        model = "sei-infection-age"
        grid = { age_max = 10, years = 4 }
        output.profiles = [0, 4]
        sweep.design = "grid"
        sweep.parameters = { mu = { min = 0.01, max = 0.5, count = 20 }, gamma_e = [0.5, 1, 4, 9, 1e12] }
        """;

    /// <summary>Some seconds of work, so that a process can be stopped in the middle.</summary>
    public const string Slow =
        "model = \"seicrv\"\noutput.series = [\"force\", \"C\"]\n"
        + "sweep = { design = \"sobol\", members = 1024, parameters.psi = { min = 0, max = 0.1 } }";

    private static readonly Lazy<byte[]> SlowResult = new(() =>
    {
        using var box = new Sandbox();
        Sweep.Run(
            Scenario.Load(box.Write("s.toml", Slow)),
            box["out.h5"],
            new RunOptions
            {
                Device = "cpu",
                Threads = 1,
                CheckpointInterval = TimeSpan.Zero,
            }
        );
        return File.ReadAllBytes(box["out.h5"]);
    });

    /// <summary>The file of an unbroken run of <see cref="Slow"/>, saved as s.toml, on one thread.</summary>
    public static byte[] Unbroken => SlowResult.Value;

    public static string Program => typeof(App).Assembly.Location;

    /// <summary>The members that an output's checkpoint vouches for.</summary>
    public static long Saved(string output)
    {
        try
        {
            return JsonDocument
                .Parse(File.ReadAllText(output + ".checkpoint"))
                .RootElement.GetProperty("members")
                .GetInt64();
        }
        catch (Exception fault) when (fault is IOException or JsonException)
        {
            return 0;
        }
    }

    /// <summary>Runs in this process, and stops as Ctrl-C does after the first batch.</summary>
    public static void Interrupt(
        Scenario scenario,
        string output,
        Precision precision = Precision.F64,
        Shard? shard = null,
        bool resume = false
    )
    {
        using var stop = new CancellationTokenSource();
        var options = new RunOptions
        {
            Device = "cpu",
            Threads = 1,
            Precision = precision,
            Shard = shard,
            Resume = resume,
            Progress = new Immediate(_ => stop.Cancel()),
        };
        Assert.ThrowsAny<OperationCanceledException>(() => Sweep.Run(scenario, output, options, stop.Token));
        Assert.InRange(Saved(output), 1, scenario.Members - 1);
    }

    public static string[] Files(string folder, string pattern = "out.h5*") =>
        [
            .. Directory
                .GetFileSystemEntries(folder, pattern)
                .Select(path => Path.GetFileName(path))
                .Order(StringComparer.Ordinal),
        ];
}
