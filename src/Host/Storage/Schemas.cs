using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Results;
using HepBGpu.Results.Writers;
using HepBGpu.Scenarios;

namespace HepBGpu.Host.Storage;

/// <summary>Describes a study in the terms of the results format, which knows nothing of studies.</summary>
internal static class Schemas
{
    public static void RefuseClashes(Study study) =>
        DatasetNames.RefuseClashes(
            study.KeptNames.Select(name => new LocatedText(name.Name, name.Location)),
            study
                .Model.Compartments.Where(compartment => compartment.Axis != Axis.None)
                .Select(compartment => compartment.Name)
        );

    public static Provenance ProvenanceOf(Study study, bool single) =>
        new()
        {
            ScenarioName = study.Source.Name,
            ScenarioText = study.Source.Text,
            Bases = [.. study.Bases.Select(source => source.Text)],
            ModelName = study.ModelName,
            ModelText = study.Syntax.Source.Text,
            Settings = study.Assignments,
            Inputs = [.. study.Inputs.Select(input => Provenance.InputLine(input.Name, input.Hash))],
            Tolerance = study.Grid.FixedStepsPerOutput is null ? study.Grid.Tolerance : null,
            IsSingle = single,
        };

    /// <summary>The file of the whole sweep.</summary>
    public static FileSchema Of(Study study, Provenance provenance, IEnumerable<Compartment> profiled) =>
        new(
            provenance,
            study.Design.Count,
            [
                .. study
                    .Model.Parameters.Take(study.SweptCount)
                    .Select(parameter => new Quantity(parameter.Name, parameter.Label)),
            ],
            [.. study.Series.Select(series => new Quantity(series.Name, series.Label))],
            [
                .. profiled.Select(compartment => new Quantity(
                    compartment.Name,
                    compartment.Label,
                    compartment.Axis == Axis.Age ? DatasetNames.Age : DatasetNames.Tau
                )),
            ],
            [.. study.Grid.Ages]
        )
        {
            Taus = [.. study.Grid.Taus],
            Times = [.. study.Grid.Times],
            ProfileTimes = [.. study.Grid.ProfileTimes],
        };
}
