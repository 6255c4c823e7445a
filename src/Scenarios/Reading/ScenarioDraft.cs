using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Sweeps;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Reading;

/// <summary>
/// A scenario whose model and tables are read, and which waits for its members. It can be given others again and again.
/// </summary>
internal sealed class ScenarioDraft(
    SourceText source,
    IReadOnlyList<string> assignments,
    InputFiles files,
    Section root,
    ModelSyntax syntax,
    Overrides overrides
)
{
    public Study WithOwnMembers()
    {
        var withTable = new InputFiles(files.Paths, files.Read) { Warn = files.Warn, Cache = files.Cache };
        Design design = root["sweep"] is Setting sweep
            ? SweepReader.Read(sweep.AsSection(), withTable, SweepableNames())
            : Design.OneMember;
        return Complete(design, withTable.Read, isOneMember: design.Count == 1);
    }

    /// <summary>
    /// As if [sweep] were a table with this header, and with these values row by row. Even one row is a sweep, which
    /// keeps no profiles unless asked: they would change its series, which an optimiser sets against other calls'.
    /// </summary>
    public Study WithMembers(string[] names, double[] values)
    {
        var design = ListedDesign.Of(names, values, files.Warn);
        var input = new InputFile(ListedDesign.Name, ListedDesign.Name, design.Hash);
        return Complete(design, [.. files.Read, input], isOneMember: false);
    }

    private static IReadOnlyList<Series> ChooseSeries(Section output, Model model)
    {
        IReadOnlyList<Series> chosen = output["series"] is Setting wanted
            ? [.. wanted.AsList().Select(Find).Distinct()]
            : model.Series;
        return chosen.Count is > 0 and <= Limits.Series
            ? chosen
            : throw (output["series"]?.Location ?? output.Location).Error(
                $"a run keeps from 1 to {Limits.Series} series, not {chosen.Count}",
                "List them in 'series' under [output]."
            );

        Series Find(Setting name) =>
            model.FindSeries(name.AsText())
            ?? throw name.Error(
                $"the model has no series '{name.AsText()}'",
                $"{Spelling.Suggest(name.AsText(), model.Series.Select(series => series.Name))} New ones can "
                    + "be defined under [output.define]."
            );
    }

    private Study Complete(Design design, IReadOnlyList<InputFile> inputs, bool isOneMember)
    {
        RefuseSettingSwept(design);
        Section output = root.Child("output");
        Grid grid = GridReader.Read(root.Child("grid"), output, syntax, isOneMember);
        Overrides whole = overrides with
        {
            Swept = design.Names,
            Extent = grid.Extent,
            FrozenAt = root.Child("grid")["freeze"]?.AsNumber(-Limits.CalendarYear, Limits.CalendarYear),
            Kept = [.. output["series"]?.AsList().Select(name => new NamePhrase(name.AsText(), name.Location)) ?? []],
        };
        Model model = Study.Bind(root, syntax, whole);
        return new Study
        {
            Source = source,
            Assignments = [.. assignments],
            Inputs = inputs,
            Syntax = syntax,
            Overrides = whole,
            Model = model,
            Grid = grid,
            Design = design,
            Series = ChooseSeries(output, model),
            Root = root,
            Paths = files.Paths,
            Warn = files.Warn,
        };
    }

    private string[] SweepableNames() =>
        [
            .. syntax.Strata.Names,
            .. overrides.UsedElsewhere,
            .. syntax.Parameters.Select(definition => definition.Name.Name),
            .. overrides
                .Parameters.Concat(overrides.Initial)
                .SelectMany(setting => setting.Value.Names().Append(setting.Name.Name)),
        ];

    private void RefuseSettingSwept(Design design)
    {
        foreach ((NamePhrase name, _) in overrides.Parameters)
        {
            if (
                name.Location.Source.Name == Assignments.SourceName
                && design.Names.Any(swept => swept.Name == name.Name)
            )
            {
                throw name.Location.Error(
                    $"'{name.Name}' is swept, so setting it would have no effect",
                    "Take it out of the sweep, or set another parameter."
                );
            }
        }
    }
}
