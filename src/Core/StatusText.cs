namespace HepBGpu.Core;

/// <summary>Each status in words.</summary>
internal static class StatusText
{
    public static string Name(MemberStatus status) =>
        status switch
        {
            MemberStatus.Ok => "ok",
            MemberStatus.NotConverged => "not_converged",
            MemberStatus.NotFinite => "not_finite",
            MemberStatus.Negative => "negative",
            MemberStatus.TooFast => "too_fast",
            MemberStatus.OutOfRange => "out_of_range",
            MemberStatus.Rounding => "rounding",
            _ => "no_equilibrium",
        };

    public static string Advice(MemberStatus status) =>
        status switch
        {
            MemberStatus.NotConverged => "the error estimate stayed too large. "
                + "Raise the tolerance, shorten a fixed step, drop a series that is zero but for rounding, "
                + "or soften a rate that the state switches on and off.",
            MemberStatus.NotFinite => "a value became infinite or NaN. "
                + "Look for unbounded growth or a division by zero, or shorten a fixed step.",
            MemberStatus.Negative =>
                "a compartment went negative. Look for a negative source, or a rate that the state drives below zero.",
            MemberStatus.TooFast => "a rate is too fast, or changes too often, for the limits on work. "
                + "Merge a very brief stage into the next, or simulate fewer years.",
            MemberStatus.OutOfRange =>
                "a rate or probability is out of range. Bound its distribution with min and max.",
            MemberStatus.Rounding =>
                "f32 rounds by more than the tolerance. Raise the tolerance, or use a device with f64.",
            MemberStatus.NoEquilibrium =>
                "it has no such steady state. `hepb analyze` with that member's values says why.",
            _ => "solved.",
        };
}
