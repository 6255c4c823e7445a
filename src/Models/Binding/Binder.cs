using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

/// <summary>Joins a model file and a scenario's values into a flow graph, and refuses what makes no sense.</summary>
internal sealed class Binder
{
    private readonly Algebra algebra;
    private readonly ModelSyntax syntax;
    private readonly Overrides overrides;
    private readonly ModelBuilder model;
    private readonly Scope scope;
    private readonly FlowBinder flows;
    private readonly DoseBinder doses;

    private Binder(ModelSyntax syntax, Overrides overrides)
    {
        (this.syntax, this.overrides) = (syntax, overrides.WrittenOut(syntax.Strata));
        model = new ModelBuilder(overrides.Extent);
        algebra = model.Algebra;
        scope = new Scope(model);
        flows = new FlowBinder(model, scope);
        scope.Flux = phrase => flows.Flux(phrase, syntax.Terms);
        doses = new DoseBinder(model, scope, [.. syntax.Flows, .. overrides.Flows]);
        scope.Doses = doses.PerPerson;
    }

    public static Model Bind(ModelSyntax syntax, Overrides overrides)
    {
        var binder = new Binder(syntax, overrides);
        binder.DeclareCompartments();
        List<NamePhrase> ownNames = binder.DeclareDefinitions();
        binder.BindDefinitions();
        binder.AddTotalsOverStrata();
        foreach (FlowSyntax flow in syntax.Flows.Concat(overrides.Flows))
        {
            binder.flows.Add(flow);
        }
        binder.doses.RequireRanges();
        foreach (TermSyntax term in syntax.Terms)
        {
            binder.BindTerm(term);
        }
        binder.BindInitial();
        binder.RefuseUnused(ownNames);
        return binder.model.Build();
    }

    /// <summary>Binds a phrase that stands outside any model, and so knows only the language's own names.</summary>
    public static Expr BindAlone(Phrase phrase) => new Scope(new ModelBuilder(Extent.Largest)).Bind(phrase);

    private void DeclareCompartments()
    {
        foreach ((NamePhrase name, Axis axis, Label label, bool alsoTau) in syntax.Compartments)
        {
            if (model.Compartments.Count == Limits.Compartments)
            {
                throw name.Location.Error(
                    $"a model may have at most {Limits.Compartments} compartments",
                    "Merge some of them."
                );
            }
            scope.Declare(name);
            var compartment = new Compartment(
                name.Name,
                axis,
                label,
                algebra.Compartment(model.Compartments.Count, axis)
            )
            {
                AlsoTau = alsoTau,
            };
            scope.Give(name.Name, compartment.Symbol);
            model.Compartments.Add(compartment);
            model.Series.Add(
                new Series(
                    name.Name,
                    compartment.Total(algebra, compartment.Symbol),
                    axis == Axis.None ? label : Units.Integrated(label, axis)
                )
            );
        }
    }

    /// <summary>Gives back the names that the scenario brings and the model does not know.</summary>
    private List<NamePhrase> DeclareDefinitions()
    {
        IEnumerable<Definition> outputs = overrides.Outputs.Select(output => new Definition(
            DefinitionKind.Output,
            output.Name,
            output.Value,
            new Label("1", "defined in the scenario")
        ));
        foreach (Definition definition in syntax.Definitions.Concat(outputs))
        {
            RefuseStrataMatrix(definition.Name);
            scope.Declare(definition.Name);
            scope.Definitions[definition.Name.Name] = definition;
        }

        List<NamePhrase> ownNames = [];
        foreach ((NamePhrase name, Phrase value) in overrides.Parameters)
        {
            Set(name, value);
        }
        foreach (NamePhrase name in overrides.Swept)
        {
            Set(name, name);
            scope.Give(name.Name, algebra.Parameter(model.Parameters.Count));
            model.Parameters.Add(new NumericParameter(name.Name, double.NaN, scope.Definitions[name.Name].Label));
        }
        return ownNames;

        void Set(NamePhrase name, Phrase value)
        {
            RefuseStrataMatrix(name);
            Definition? known = scope.Definitions.GetValueOrDefault(name.Name);
            if (known?.IsParameter == false || model.Compartments.Exists(compartment => compartment.Name == name.Name))
            {
                throw name.Location.Error(
                    $"'{name.Name}' is not a parameter, so a scenario cannot set it",
                    known is null
                        ? "A compartment's first value goes under [initial], and may use a parameter of your own."
                        : "The model computes it. Set the parameters in it, or edit a copy of the model."
                );
            }
            if (known is null)
            {
                scope.Declare(name);
                ownNames.Add(name);
            }
            scope.Definitions[name.Name] = new Definition(
                known?.Kind ?? DefinitionKind.Parameter,
                name,
                value,
                known?.Label ?? new Label("1", "defined in the scenario")
            );
        }
    }

    private void RefuseStrataMatrix(NamePhrase name)
    {
        if (syntax.Strata.FindMatrix(name.Name) is StrataMatrix matrix)
        {
            throw name.Location.Error(
                $"'{name.Name}' is a matrix over strata, declared at {matrix.Name.Location}",
                $"Set or sweep an entry, such as {matrix.EntryName(matrix.Groups[0], matrix.Groups[^1])}, "
                    + "or give all its rows under [parameters]: [[4, 1], [2, 10]]."
            );
        }
    }

    private void BindDefinitions()
    {
        foreach (
            Definition definition in scope.Definitions.Values.Where(definition =>
                definition.Value is not MatrixPhrase
                || definition.Kind is not (DefinitionKind.Matrix or DefinitionKind.Parameter)
            )
        )
        {
            string name = definition.Name.Name;
            Expr value = scope.Resolve(definition.Name);
            if (definition.Kind == DefinitionKind.Output)
            {
                scope.BindOn(
                    Axis.None,
                    definition.Value,
                    $"the output '{name}' is one number at each time, so it",
                    Scope.ScalarMend
                );
            }
            if (definition.Kind == DefinitionKind.Integral && value.Has(Varies.Local))
            {
                throw definition.Name.Location.Error(
                    $"the integral '{name}' runs over a2 and still varies with age, so it is no series",
                    $"Write: let {name} = integral(...)"
                );
            }
            if (definition.Kind is DefinitionKind.Integral or DefinitionKind.Output)
            {
                model.Series.Add(new Series(name, value, definition.Label));
            }
            else if (definition.IsParameter)
            {
                model.Requirements.Add(
                    new Requirement(
                        $"the {definition.Kind.ToString().ToLowerInvariant()} '{name}'",
                        value,
                        definition.Kind == DefinitionKind.Parameter ? double.NegativeInfinity : 0,
                        definition.Kind == DefinitionKind.Probability ? 1 : double.PositiveInfinity,
                        definition.Value.Location
                    )
                );
            }
        }
    }

    private void AddTotalsOverStrata()
    {
        foreach (NamePhrase name in overrides.Kept.Where(name => syntax.Strata.Openness(name.Name) > 0))
        {
            HashSet<string> covered = [.. syntax.Strata.Each(name).Select(one => one.Name.Name)];
            List<Series> levels = model
                .Series.GetRange(0, model.Compartments.Count)
                .FindAll(one => covered.Contains(one.Name));
            if (levels.Count > 0 && !model.Series.Exists(series => series.Name == name.Name))
            {
                model.Series.Add(
                    new Series(
                        name.Name,
                        algebra.Sum([.. levels.Select(level => level.Value)]),
                        new Label(levels[0].Label.Unit, $"the total of {string.Join(", ", covered)}")
                    )
                );
            }
        }
    }

    private void BindTerm(TermSyntax term)
    {
        Compartment compartment = scope.Find(term.Compartment);
        if (term.Kind == TermKind.Birth)
        {
            string what = $"the births into {compartment.Name}";
            Expr births = scope.BindOn(Axis.None, term.Value, what, Scope.ScalarMend);
            model.Births.Add((compartment, births));
            model.Requirements.Add(new Requirement(what, births, 0, double.PositiveInfinity, term.Value.Location));
        }
        else if (term.Kind == TermKind.Source && compartment.AlsoTau)
        {
            throw term.Compartment.Location.Error(
                $"{compartment.Name} lies over age and tau, so it takes no source",
                "Let people enter by a flow, or use 'grow'."
            );
        }
        else if (term.Kind != TermKind.Initial)
        {
            string what = $"the {(term.Kind == TermKind.Grow ? "growth rate" : "source")} of {compartment.Name}";
            Expr value = scope.BindFor(compartment, term.Value, what);
            model.Sources.Add(
                (compartment, term.Kind == TermKind.Grow ? algebra.Multiply(value, compartment.Symbol) : value)
            );
            model.Requirements.Add(
                new Requirement(what, value, double.NegativeInfinity, double.PositiveInfinity, term.Value.Location)
            );
        }
    }

    private void BindInitial()
    {
        Dictionary<Compartment, Phrase> phrases = [];
        foreach (
            TermSyntax term in syntax.Terms.Where(term => term.Kind == TermKind.Initial && !overrides.ReplacesInitial)
        )
        {
            if (!phrases.TryAdd(scope.Find(term.Compartment), term.Value))
            {
                throw term.Compartment.Location.Error(
                    $"{term.Compartment.Name} already has an initial value",
                    "Remove one of them."
                );
            }
        }
        foreach ((NamePhrase name, Phrase value) in overrides.Initial)
        {
            phrases[scope.Find(name)] = value;
        }
        foreach ((Compartment compartment, Phrase phrase) in phrases)
        {
            string what = $"the initial value of {compartment.Name}";
            Expr value = scope.BindFor(compartment, phrase, what);
            if (value.Has(Varies.State))
            {
                throw phrase.Location.Error(
                    $"{what} cannot use compartments or integrals",
                    "Write it with parameters and numbers. A parameter of your own can hold a part that several share."
                );
            }
            model.Initial[compartment] = value = algebra.Rewrite(value, node =>
                node.Op == Op.Time ? algebra.Number(overrides.Extent.Start) : null
            );
            model.Requirements.Add(new Requirement(what, value, 0, double.PositiveInfinity, phrase.Location));
        }
    }

    /// <summary>A name that nothing uses is most likely a misspelt parameter.</summary>
    private void RefuseUnused(List<NamePhrase> ownNames)
    {
        HashSet<string> mentioned =
        [
            .. overrides.Parameters.Concat(overrides.Initial).SelectMany(setting => setting.Value.Names()),
            .. overrides.UsedElsewhere,
        ];
        foreach (NamePhrase name in ownNames.Where(name => !scope.Used.Contains(name.Name)))
        {
            if (!mentioned.Contains(name.Name) || overrides.Swept.Any(swept => swept.Name == name.Name))
            {
                IEnumerable<string> known = scope
                    .Definitions.Values.Where(other => other.IsParameter && other.Name.Name != name.Name)
                    .Select(other => other.Name.Name);
                throw name.Location.Error(
                    $"the model has no parameter '{name.Name}', and nothing uses that name",
                    Spelling.Suggest(name.Name, known)
                );
            }
        }
    }
}
