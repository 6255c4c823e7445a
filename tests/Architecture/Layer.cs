using System.Reflection;

namespace HepBGpu.Tests.Architecture;

/// <summary>A project of src, and the arrows that are allowed from it and within it.</summary>
/// <param name="Name">Its folder.</param>
/// <param name="MayUse">The layers whose surfaces it may use.</param>
/// <param name="Folders">
/// Its namespaces, each of which may use only those before it. "." is the layer's own, and "public" is <c>HepBGpu</c>.
/// </param>
internal sealed record Layer(string Name, string[] MayUse, string[] Folders)
{
    public const string PublicNamespace = "HepBGpu";

    public static readonly Layer[] All =
    [
        new("Core", [], ["public", "."]),
        new("Kernels", [], ["Arithmetic", "Scheme", ".", "Simd", "Gpu"]),
        new(
            "Models",
            ["Core", "Kernels"],
            ["Expressions", "Syntax", "Binding", "Expansion", "Lowering", "Emission", "."]
        ),
        new("Tables", ["Core"], ["Files", "Cells", "Layouts"]),
        new(
            "Scenarios",
            ["Core", "Models", "Tables"],
            ["Toml", "Inputs", "Coefficients", "Sweeps", ".", "Checks", "Reading", "Calibration"]
        ),
        new(
            "Solver",
            ["Core", "Kernels", "Models", "Scenarios"],
            ["Numerics", "Functions", "Steady", "Discretisation", "ErrorControl", "."]
        )
        {
            // The rows of a design may be read from a file.
            MustNotUse =
            [
                "System.IO.",
                "System.Console",
                "System.Net.",
                "HepBGpu.Core.TextFile",
                "HepBGpu.Scenarios.Inputs.",
                "HepBGpu.Scenarios.Reading.",
                "HepBGpu.Scenarios.Sweeps.",
            ],
        },
        new("Results", ["Core"], [".", "Hdf5", "Writers", "Files"]),
        new(
            "Host",
            ["Core", "Kernels", "Models", "Scenarios", "Solver", "Results"],
            ["Devices", "Batches", "Selection", "Storage", "public"]
        )
        {
            MustNotUse = ["System.Console"],
        },
        new(
            "Analysis",
            ["Core", "Models", "Tables", "Scenarios", "Solver", "Results", "Host"],
            [
                ".",
                "States",
                "Summaries",
                "Bifurcation",
                "Vaccination",
                "Sensitivity",
                "Fitting",
                "Impact",
                "Papers",
                "Countries",
                "Pooling",
                "Projections",
                "public",
            ]
        )
        {
            MustNotUse = ["System.Console"],
        },
        new(
            "Cli",
            ["Core", "Models", "Scenarios", "Solver", "Results", "Host", "Analysis"],
            [
                "Terminal",
                "Plotting",
                "Pages",
                "Analyses",
                "Calibration",
                "Reports",
                "Papers",
                "Slurm",
                "Downloads",
                "Countries",
                "Commands",
                "Serving",
                ".",
            ]
        )
        {
            MustNotUse = ["MathNet.", "HepBGpu.Solver.Numerics."],
        },
    ];

    /// <summary>Types that are barred although they are within reach, by the start of their full names.</summary>
    public string[] MustNotUse { get; init; } = [];

    public Assembly Assembly => Assembly.Load(Name == "Cli" ? "hepb" : $"HepBGpu.{Name}");

    /// <summary>The types that other layers may use.</summary>
    public string[] Surface { get; } = ReadSurface(Repository.Find("src", Name, "Surface.txt"));

    public static Layer Named(string name) => All.Single(layer => layer.Name == name);

    /// <summary>Where a namespace stands among the layer's; -1 if it is not listed.</summary>
    public int RankOf(string space) => Array.FindIndex(Folders, folder => NamespaceOf(folder) == space);

    private static string[] ReadSurface(string path) =>
        File.Exists(path)
            ?
            [
                .. File.ReadLines(path)
                    .SelectMany(line => line.Split('#')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries)),
            ]
            : [];

    private string NamespaceOf(string folder) =>
        folder switch
        {
            "public" => PublicNamespace,
            "." => $"HepBGpu.{Name}",
            _ => $"HepBGpu.{Name}.{folder}",
        };
}
