using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expansion;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Sweeps;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios;

/// <summary>
/// A scenario as it was read: its model bound, its grid and members, and the texts that they came from.
/// </summary>
internal sealed record Study
{
    /// <summary>
    /// So many members, from first to last, stand for a sweep when the pieces of tau or a2 are chosen.
    /// </summary>
    private const int MembersThatShape = 8;

    public required SourceText Source { get; init; }

    /// <summary>The overrides, as <c>--set</c> spells them.</summary>
    public required IReadOnlyList<string> Assignments { get; init; }

    public required IReadOnlyList<InputFile> Inputs { get; init; }
    public required ModelSyntax Syntax { get; init; }
    public required Overrides Overrides { get; init; }
    public required Model Model { get; init; }
    public required Grid Grid { get; init; }
    public required Design Design { get; init; }

    /// <summary>The series that are kept.</summary>
    public required IReadOnlyList<Series> Series { get; init; }

    /// <summary>For the parts that only some commands read, such as [fit]. No other layer looks inside.</summary>
    public required Section Root { get; init; }

    public required SearchPath Paths { get; init; }

    /// <summary>Where the readers of those parts send their warnings.</summary>
    public required Action<string> Warn { get; init; }

    public string ModelName => Root["model"]!.AsText();

    /// <summary>The scenarios that this one is laid over, nearest first.</summary>
    public IReadOnlyList<SourceText> Bases => Paths.Bases;

    /// <summary>What an output may never replace.</summary>
    public IEnumerable<string> InputPaths => Inputs.Select(input => input.Path);

    /// <summary>How many of the model's first parameters differ between members.</summary>
    public int SweptCount => Design.Names.Count;

    /// <summary>What to blame when too much is kept.</summary>
    public Location OutputLocation => Root["output"]?.Location ?? Grid.Location;

    /// <summary>Whether the sweep gives ranges or distributions, from which other members can be drawn.</summary>
    public bool HasDistributions => Root.Child("sweep")["parameters"] is not null;

    /// <summary>The names of the swept parameters and the kept series, where they are declared.</summary>
    public IEnumerable<NamePhrase> KeptNames =>
        Design.Names.Concat(
            Syntax
                .Compartments.Select(compartment => compartment.Name)
                .Concat(Syntax.Definitions.Select(definition => definition.Name))
                .Concat(Overrides.Outputs.Select(output => output.Name))
                .Concat(Overrides.Kept)
                .DistinctBy(name => name.Name)
                .Where(name => Series.Any(series => series.Name == name.Name))
        );

    /// <summary>Joins a model file and a scenario's values. Every model that a study has is bound here.</summary>
    public static Model Bind(Section root, ModelSyntax syntax, Overrides overrides)
    {
        Model model = Binder.Bind(syntax, overrides);
        VaccinationReader.RefuseUnstatedRoute(root.Child("vaccination"), syntax, model);
        return overrides.FrozenAt is double year ? model.FrozenAt(year) : model;
    }

    public void WarnOfUncountedDoses() => VaccinationReader.WarnOfUncountedDoses(this);

    /// <summary>The same scenario with other members, and perhaps other overrides of the model.</summary>
    public Study Varying(Design design, Overrides? changed = null)
    {
        Overrides overrides = (changed ?? Overrides) with { Swept = design.Names };
        Model model = Bind(Root, Syntax, overrides);
        return this with
        {
            Overrides = overrides,
            Model = model,
            Design = design,
            Series = [.. Series.Select(kept => model.FindSeries(kept.Name)!)],
        };
    }

    /// <summary>
    /// The same with its compartments over two axes, and its kernels, written out; null if that passes the limits.
    /// Safe to call from several threads.
    /// </summary>
    /// <param name="step">From zero. Each has 1.4 to 2 times the nodes of the last.</param>
    /// <param name="fidelity">What difference the step makes.</param>
    /// <param name="isFromStart">Whether it serves only for a run from its first values.</param>
    public Study? Expanded(int step, out Fidelity fidelity, bool isFromStart = false)
    {
        double[] parameters = NewParameters();
        List<double[]> members =
        [
            .. Enumerable
                .Range(0, MembersThatShape)
                .Select(index => (Design.Count - 1) * index / (MembersThatShape - 1))
                .Distinct()
                .Select(member => Design.Rows(member).First())
                .Select(row => (double[])[.. row, .. parameters[row.Length..]]),
        ];
        ExpandedModel? expanded = Expander.Expand(Model, Series, members, step, isFromStart);
        fidelity = expanded?.Fidelity ?? Fidelity.Rough;
        return expanded is null ? null : this with { Model = expanded.Model, Series = expanded.Kept };
    }

    /// <summary>The same distributions and seed, laid out for Sobol indices.</summary>
    public Study ForSobolIndices(long samples) =>
        this with
        {
            Design = SweepReader.Saltelli(Root.Child("sweep"), samples),
        };

    /// <summary>The number or expression that [parameters] gives a name, if any.</summary>
    public object? WrittenValue(string parameter) =>
        Root.Child("parameters")[parameter]?.Value is (double or string) and object value ? value : null;

    /// <summary>Whether <c>--set</c> gave this name its value.</summary>
    public static bool IsFromCommandLine(NamePhrase name) => name.Location.Source.Name == Toml.Assignments.SourceName;

    /// <summary>A value for each of the model's numbers. The swept ones, which come first, are NaN.</summary>
    public double[] NewParameters() => [.. Model.Parameters.Select(parameter => parameter.Value)];

    public bool IsSwept(Expr function) =>
        function.Has(Varies.Parameters)
        && Expr.Walk([function]).Exists(node => node.Op == Op.Parameter && node.Index < SweptCount);
}
