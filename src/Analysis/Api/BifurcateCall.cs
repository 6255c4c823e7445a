using HepBGpu.Analysis.Bifurcation;

namespace HepBGpu;

/// <summary>The work of <see cref="Hepb.Bifurcate"/>.</summary>
internal static class BifurcateCall
{
    public static BifurcateResult Run(
        Scenario scenario,
        string parameter,
        double from,
        double to,
        BifurcateOptions options,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(parameter);
        ParameterRange range = Between(parameter, from, to);
        return SteadyCall.Run(scenario, options, options.Freeze, call => Run(call, range, options), cancellation);
    }

    private static BifurcateResult Run(SteadyCall call, ParameterRange range, BifurcateOptions options)
    {
        call.NoteUnusedSweep("bifurcate");
        ParameterRange? second = options switch
        {
            { Second: string name, SecondFrom: double from, SecondTo: double to } => Between(name, from, to),
            { Second: null, SecondFrom: null, SecondTo: null } => null,
            _ => throw new InputException("--second, --second-from and --second-to go together. Give all three."),
        };
        bool IsInRange(double value) => value >= range.From && value <= range.To;
        double own = call.Study.Model.Parameters.FirstOrDefault(one => one.Name == range.Name)?.Value ?? double.NaN;
        double at = options.At ?? (IsInRange(own) ? own : range.At(0.5));

        // The diagram may take minutes, so the names and ranges are checked first.
        _ = second is null
            ? ParameterRange.Sweep(call.Study, 2, range)
            : RegionMap.Sweep(call.Study, range, second, options.Cells);
        if (!IsInRange(at))
        {
            throw new InputException("--at must lie between --from and --to.");
        }
        var diagram = new Diagram(call.Study, range, call.Year, call.Parallel, call.Steps);
        List<(double Force, double G)> forceCurve = diagram.ForceCurveAt(at);
        RegionMap? map = null;
        if (second is not null)
        {
            options.Watcher?.Counting((long)options.Cells * options.Cells);
            map = RegionMap.Of(call.Study, range, second, options.Cells, call.Year, call.Parallel, cells =>
                call.Transcript.Report(call.Steps.Count + cells)
            );
        }
        var result = new BifurcateResult(diagram, at, forceCurve, map, call.Transcript);
        call.Conclude(result.Remarks);
        return result;
    }

    private static ParameterRange Between(string name, double x, double y) => new(name, Math.Min(x, y), Math.Max(x, y));
}
