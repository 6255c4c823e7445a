using HepBGpu.Core;

namespace HepBGpu.Results.Writers;

/// <summary>
/// Consecutive solved members. Parameters, series and profiles are numbered as in the <see cref="FileSchema"/>.
/// </summary>
internal interface IMemberRows
{
    /// <summary>The first one's number in the sweep.</summary>
    long First { get; }

    MemberOutcome[] Outcomes { get; }

    Span<double> Parameters(int member);

    void CopySeries(int member, int series, Span<double> target);

    /// <summary>Copies a compartment's profiles, time by time.</summary>
    void CopyProfiles(int member, int compartment, Span<double> target);
}
