using HepBGpu.Analysis.Vaccination;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu;

/// <summary>The work of <see cref="Hepb.Vaccinate"/>.</summary>
internal static class VaccinateCall
{
    public static VaccinateResult Run(Scenario scenario, VaccinateOptions options, CancellationToken cancellation) =>
        SteadyCall.Run(scenario, options, options.Freeze, Run, cancellation);

    private static VaccinateResult Run(SteadyCall call)
    {
        call.NoteUnusedSweep("vaccinate");
        Study study = CheckedStudy.Of(call.Study.Varying(Design.OneMember)).Study;
        var optimum = new Optimum(study, call.Year, call.Parallel, call.Steps);
        double asGiven = Optimum.RadiusAsGiven(study, call.Year, call.Parallel.CancellationToken);
        call.Conclude(optimum.Model.Remarks);
        if (!optimum.IsReached)
        {
            call.Transcript.Doubt(
                "the target cannot be reached at the allowed ages and efficacy; "
                    + $"the best is r_control = {optimum.Best.Radius:g7}"
            );
        }
        return new VaccinateResult(optimum, asGiven, call.Transcript);
    }
}
