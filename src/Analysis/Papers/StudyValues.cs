using HepBGpu.Analysis.States;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Numerics;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Papers;

/// <summary>Figures of a scenario with one member, by name.</summary>
internal static class StudyValues
{
    public static double Number(this Study study, string parameter) =>
        study.Model.Parameters.Single(number => number.Name == parameter).Value;

    public static MemberAnalysis Analyse(this Study study, Depth depth) =>
        MemberAnalysis.Of(new SteadyModel(study, null), study.NewParameters(), depth);

    /// <summary>
    /// The coverage, up to a limit, at which the scenario that is made for it has a wanted r_control.
    /// </summary>
    public static double CoverageFor(double target, double most, Func<double, Study> withCoverage) =>
        Roots.Between(coverage => withCoverage(coverage).Analyse(Depth.Thresholds).RControl - target, 0, most, 1e-7);
}
