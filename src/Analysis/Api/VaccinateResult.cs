using HepBGpu.Analysis.Vaccination;

namespace HepBGpu;

/// <summary>The best schedule of one or two ages, which takes the place of the scenario's own vaccination.</summary>
public sealed class VaccinateResult
{
    private readonly Transcript transcript;

    internal VaccinateResult(Optimum optimum, double asGiven, Transcript transcript) =>
        (Optimum, RControlAsGiven, this.transcript) = (optimum, asGiven, transcript);

    /// <summary>The reproduction number without vaccination.</summary>
    public double R0 => Optimum.R0;

    /// <summary>The reproduction number with this schedule.</summary>
    public double RControl => Optimum.Best.Radius;

    /// <summary>The reproduction number with the scenario's own vaccination.</summary>
    public double RControlAsGiven { get; }

    /// <summary>Of this schedule, for each birth.</summary>
    public double Cost => Optimum.Best.Cost;

    /// <summary>The ages of the doses, rising; none if nobody is vaccinated.</summary>
    public IReadOnlyList<double> Ages => field ??= [.. Optimum.Best.Doses.Select(dose => dose.Age)];

    /// <summary>The share of each birth cohort that gets a dose at each of those ages.</summary>
    public IReadOnlyList<double> CohortShares => field ??= [.. Optimum.Best.Doses.Select(dose => dose.Share)];

    /// <summary>The same, as a share of those whom the earlier dose left susceptible.</summary>
    public IReadOnlyList<double> Coverage => field ??= [.. Optimum.Model.Coverage(Optimum.Best.Doses)];

    /// <summary>Null if the goal is a budget.</summary>
    public bool? IsTargetReached => Optimum.Goal.Target is null ? null : Optimum.IsReached;

    /// <summary>Whether doses simply add. If not, the schedule comes from a local search.</summary>
    public bool IsLinearFormExact => Optimum.IsLinear;

    /// <summary>The ages at which <see cref="Falls"/> are given, over the whole range that is allowed.</summary>
    public IReadOnlyList<double> CandidateAges => field ??= [.. Optimum.Falls.Select(candidate => candidate.Age)];

    /// <summary>K(a): the fall in the reproduction number when all susceptibles get a dose at one age.</summary>
    public IReadOnlyList<double> Falls => field ??= [.. Optimum.Falls.Select(candidate => candidate.Fall)];

    /// <summary>What was assumed, such as of a population that grows.</summary>
    public IReadOnlyList<string> Notes => transcript.Notes;

    /// <summary>Every reason to doubt the result.</summary>
    public IReadOnlyList<string> Warnings => transcript.Warnings;

    internal Optimum Optimum { get; }
}
