using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Reading;

namespace HepBGpu.Cli.Papers;

/// <summary>Loads and runs the papers' scenarios, which are embedded in the program.</summary>
internal sealed class PaperScenarios(CancellationToken cancellation)
{
    /// <summary>The text of each scenario that has been used, by its file's name.</summary>
    public SortedDictionary<string, string> Scenarios { get; } = [];

    public ParallelOptions Parallel { get; } =
        new() { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = cancellation };

    /// <summary>A scenario with overrides, written as for --set.</summary>
    public Study Load(string name, params string[] settings)
    {
        cancellation.ThrowIfCancellationRequested();
        name += ".toml";
        using var reader = new StreamReader(typeof(PaperScenarios).Assembly.GetManifestResourceStream(name)!);
        Scenarios[name] = reader.ReadToEnd();
        return ScenarioReader.Parse(name, Scenarios[name], settings);
    }

    /// <summary>On the CPU, so that the page does not depend on the machine's devices.</summary>
    public (Scenario Scenario, MemberResult Member) Run(Study study)
    {
        var scenario = new Scenario(study);
        MemberResult member = Sweep.Simulate(scenario, new RunOptions { Device = "cpu" }, cancellation).Single();
        return member.Status == MemberStatus.Ok
            ? (scenario, member)
            : throw new InvalidOperationException($"{study.Source.Name} was not solved: {member.Status}");
    }
}
