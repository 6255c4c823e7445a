using HepBGpu.Models.Binding;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Sweeps;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Reading;

/// <summary>Gives a scenario other members than those of its own sweep.</summary>
internal static class ExternalDraws
{
    /// <summary>Refuses a <c>--set</c> that the draws would override.</summary>
    public static Study With(Study study, Design design, Overrides? changed = null)
    {
        NamePhrase? set = study
            .Overrides.Parameters.Select(parameter => parameter.Name)
            .FirstOrDefault(name =>
                name.Location.Source.Name == Assignments.SourceName
                && design.Names.Any(drawn => drawn.Name == name.Name)
            );
        if (set is not null)
        {
            throw set.Location.Error(
                $"'{set.Name}' is drawn anew for each member, so setting it would have no effect",
                "Set another parameter."
            );
        }
        return study.Varying(design, changed);
    }

    /// <summary>The members of a table that the command line names.</summary>
    public static Study FromTable(Study study, string option, string path)
    {
        Setting file = TableInput.FromOption(option, path, study.Paths);
        Section sweep = new Section("sweep", file.Location).With(file);
        string[] known =
        [
            .. study.Syntax.Parameters.Select(definition => definition.Name.Name),
            .. study.Overrides.Parameters.Select(parameter => parameter.Name.Name),
            .. study.Design.Names.Select(name => name.Name),
        ];
        var files = new InputFiles(study.Paths, study.Inputs) { Warn = study.Warn };
        Design design = TableDesign.Read(sweep, files, known);
        return With(study, design) with { Inputs = files.Read };
    }
}
