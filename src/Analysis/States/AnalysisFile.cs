using HepBGpu.Host.Storage;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Results.Writers;
using HepBGpu.Scenarios;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.States;

/// <summary>Puts the analysed members of a sweep into a results file.</summary>
internal sealed class AnalysisFile : IDisposable
{
    private readonly AnalysisWriter writer;
    private readonly int[] series;
    private readonly Compartment[] profiled;
    private readonly double[] ages;
    private readonly double[] taus;

    public AnalysisFile(Study study, Depth depth, double? year, Stream stream)
    {
        series = [.. study.Series.Select(kept => study.Model.SeriesIndex(kept.Name))];
        profiled =
        [
            .. study.Model.Compartments.Where(compartment => study.Grid.KeepsProfiles && compartment.Axis != Axis.None),
        ];
        ages = MemberAnalysis.ProfilePositions(study.Grid, Axis.Age);
        taus = MemberAnalysis.ProfilePositions(study.Grid, Axis.Tau);
        FileSchema schema = Schemas.Of(study, Schemas.ProvenanceOf(study, single: false), profiled) with
        {
            Ages = ages,
            Taus = taus,
        };
        writer = new AnalysisWriter(schema, depth >= Depth.Thresholds, depth >= Depth.States, year, stream);
    }

    public void Write(long first, Analysed<MemberAnalysis>[] batch) =>
        writer.Write(first, Array.ConvertAll(batch, RowOf));

    public void Dispose() => writer.Dispose();

    private AnalysisRow RowOf(Analysed<MemberAnalysis> member)
    {
        var row = new AnalysisRow(member.Swept, member.Status);
        return member.Result is not MemberAnalysis result
            ? row
            : row with
            {
                ErrorEstimate = result.ErrorEstimate,
                R0 = result.R0,
                RControl = result.RControl,
                GrowthRate = result.GrowthRate,
                PopulationGrowth = result.Setting.Growth,
                Search = (int)result.Search,
                Endemic = result.Endemic.ConvertAll(StateOf),
            };
    }

    private AnalysisRow.State StateOf(ClassifiedState endemic) =>
        new(
            endemic.IsStable,
            endemic.IsCertain,
            index => endemic.State.Series[series[index]],
            index => Sample(endemic.State.Profiles, profiled[index])
        );

    private IEnumerable<double> Sample(Profiles profiles, Compartment compartment) =>
        (compartment.Axis == Axis.Tau ? taus : ages).Select(profiles.Of(compartment));
}
