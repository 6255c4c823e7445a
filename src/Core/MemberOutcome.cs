namespace HepBGpu.Core;

/// <summary>How one member was solved.</summary>
/// <param name="Status">Whether it was, or why not.</param>
/// <param name="Step">The time step, in years.</param>
/// <param name="Estimate">The largest error of a series, as a share of its peak.</param>
/// <param name="ProfileEstimate">The same for the profiles.</param>
/// <param name="Single">Whether in single precision.</param>
internal readonly record struct MemberOutcome(
    MemberStatus Status,
    double Step,
    double Estimate,
    double ProfileEstimate,
    bool Single
);
