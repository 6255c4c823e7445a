using HepBGpu.Host.Storage;
using HepBGpu.Results;
using HepBGpu.Results.Writers;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Scenarios.Reading;
using HepBGpu.Solver;

namespace HepBGpu;

/// <summary>
/// A checked scenario: a model, its values, a grid and perhaps a sweep. It can be run any number of times.
/// </summary>
public sealed class Scenario
{
    private readonly Lazy<TransientProblem> problem;

    internal Scenario(Study study) => (Study, problem) = (study, new(ProblemOf(study)));

    private Scenario(Study study, Lazy<TransientProblem> problem) => (Study, this.problem) = (study, problem);

    /// <summary>How many members the sweep has; one without a sweep.</summary>
    public long Members => Study.Design.Count;

    /// <summary>The names of the parameters that differ between members.</summary>
    public IReadOnlyList<string> SweptParameters => [.. Study.Design.Names.Select(name => name.Name)];

    /// <summary>The names of the series that are kept.</summary>
    public IReadOnlyList<string> Series => [.. Study.Series.Select(series => series.Name)];

    /// <summary>The calendar times at which series are kept.</summary>
    public IReadOnlyList<double> Times => [.. Study.Grid.Times];

    /// <summary>The calendar times at which profiles are kept.</summary>
    public IReadOnlyList<double> ProfileTimes => [.. Study.Grid.ProfileTimes];

    /// <summary>The ages at which profiles are kept.</summary>
    public IReadOnlyList<double> Ages => [.. Study.Grid.Ages];

    /// <summary>
    /// The times since infection at which profiles are kept: the ages, unless the grid has a tau_max.
    /// </summary>
    public IReadOnlyList<double> Taus => [.. Study.Grid.Taus];

    internal TransientProblem Problem => problem.Value;
    internal Study Study { get; }

    /// <summary>Whether anyone hears the warnings about its tables, of which an analysis may read more.</summary>
    internal bool HasLog { get; private init; }

    /// <summary>Reads and checks a scenario file.</summary>
    /// <param name="path">The TOML file. Paths in it are relative to it.</param>
    /// <param name="options">Overrides, and where data files are.</param>
    /// <exception cref="InputException">The scenario, or a file that it names, has a fault.</exception>
    public static Scenario Load(string path, ScenarioOptions? options = null) =>
        new(LoadStudy(path, options)) { HasLog = options?.Log is not null };

    /// <summary>Checks a scenario given as text. Paths in it are relative to the current folder.</summary>
    /// <param name="text">The TOML text.</param>
    /// <param name="options">Overrides, and where data files are.</param>
    /// <exception cref="InputException">The scenario, or a file that it names, has a fault.</exception>
    public static Scenario Parse(string text, ScenarioOptions? options = null) =>
        new(
            Vetted(
                ScenarioReader.Parse("scenario", text, options?.Settings ?? [], options?.DataDirectory, options?.Log)
            )
        )
        {
            HasLog = options?.Log is not null,
        };

    /// <summary>
    /// Reads a scenario file, and leaves each analysis or run to check what it uses. This is quicker than
    /// <see cref="Load"/>, and takes a scenario that cannot be run as it is, such as one whose sweep is out of range.
    /// </summary>
    /// <param name="path">The TOML file. Paths in it are relative to it.</param>
    /// <param name="options">Overrides, and where data files are.</param>
    /// <exception cref="InputException">The scenario, or a file that it names, cannot be read.</exception>
    public static Scenario LoadForAnalysis(string path, ScenarioOptions? options = null)
    {
        Study study = LoadStudy(path, options);
        return new(study, new(() => ProblemOf(study))) { HasLog = options?.Log is not null };
    }

    /// <summary>
    /// Reads a scenario without making it ready to run, for callers that change its members or only analyse it.
    /// </summary>
    internal static Study LoadStudy(string path, ScenarioOptions? options = null) =>
        Vetted(Open(path, options).WithOwnMembers());

    internal static ScenarioDraft Open(string path, ScenarioOptions? options) =>
        ScenarioReader.Open(path, options?.Settings ?? [], options?.DataDirectory, options?.Log, options?.Texts);

    /// <summary>What the file of a run, or of one shard of it, holds.</summary>
    internal FileSchema Schema(bool single, Shard? shard)
    {
        (long first, long end) = Shard.Range(shard, Members);
        Provenance provenance = Schemas.ProvenanceOf(Study, single) with { Shard = shard?.ToString() };
        return Schemas.Of(Study, provenance, Problem.Output.Profiled) with { Members = end - first };
    }

    internal static Study Vetted(Study study)
    {
        Schemas.RefuseClashes(study);
        study.WarnOfUncountedDoses();
        return study;
    }

    private static TransientProblem ProblemOf(Study study) => new(CheckedStudy.Of(study));
}
