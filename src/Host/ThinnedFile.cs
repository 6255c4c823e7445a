using HepBGpu.Core;
using HepBGpu.Host.Storage;
using HepBGpu.Results.Writers;
using HepBGpu.Scenarios;

namespace HepBGpu;

/// <summary>Writes a scenario's file from a run of its one member that kept the profiles at finer ages.</summary>
internal sealed class ThinnedFile(Study study, Scenario finer, MemberResult member) : IMemberRows
{
    public long First => 0;

    public MemberOutcome[] Outcomes => [member.Outcome];

    public void Write(Stream stream, string device)
    {
        using var writer = new RunWriter(
            Schemas.Of(study, Schemas.ProvenanceOf(study, single: false), finer.Problem.Output.Profiled),
            first: 0
        );
        writer.Begin(stream, device);
        writer.Write(this);
    }

    Span<double> IMemberRows.Parameters(int row) => [];

    void IMemberRows.CopySeries(int row, int series, Span<double> target) =>
        member.Series(study.Series[series].Name).CopyTo(target);

    void IMemberRows.CopyProfiles(int row, int compartment, Span<double> target)
    {
        int stride = (int)Numbers.Multiple(study.Grid.AgeEvery, finer.Study.Grid.AgeEvery)!.Value;
        int place = 0;
        foreach (double[] profile in member.Profiles(finer.Problem.Output.Profiled[compartment].Name))
        {
            for (int age = 0; age < profile.Length; age += stride)
            {
                target[place++] = profile[age];
            }
        }
    }
}
