using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Models.Binding;

/// <summary>Gives names their meaning, and turns phrases into expressions.</summary>
internal sealed partial class Scope(ModelBuilder model)
{
    public const string ScalarMend = "Integrate it, as in integral(fertility * S).";

    private static readonly string[] Variables = ["a", "tau", "t", "pi"];
    private static readonly string[] Keywords =
    [
        "and",
        "or",
        "not",
        "at",
        "out",
        "over",
        "birth",
        "restart",
        "spread",
        "by",
        "as",
        "age",
        "time",
    ];

    private readonly Algebra algebra = model.Algebra;
    private readonly Marginals marginals = new(model);
    private readonly Partners partners = new(model.Algebra);
    private readonly Dictionary<string, Location> declared = [];
    private readonly Dictionary<string, Expr> values = [];
    private readonly List<string> resolving = [];
    private int depth;

    public Dictionary<string, Definition> Definitions { get; } = [];

    /// <summary>The names that some expression has used.</summary>
    public HashSet<string> Used { get; } = [];

    /// <summary>Gives named flows their value.</summary>
    public Func<FluxPhrase, Expr>? Flux { get; set; }

    /// <summary>Gives doses(...) its value.</summary>
    public Func<CallPhrase, Expr>? Doses { get; set; }

    public static string Describe(Axis axis) =>
        axis switch
        {
            Axis.Age => "age (a)",
            Axis.Tau => "time since infection (tau)",
            _ => "no axis",
        };

    public void Declare(NamePhrase name)
    {
        if (!Lexer.IsName(name.Name))
        {
            throw name.Location.Error(
                $"'{name.Name}' cannot be a name",
                "A name starts with a letter, and goes on with letters, digits or '_'."
            );
        }
        if (Variables.Contains(name.Name) || Keywords.Contains(name.Name) || PhraseParser.Reserves(name.Name))
        {
            throw name.Location.Error($"'{name.Name}' is a word of the language", "Choose another name.");
        }
        if (!declared.TryAdd(name.Name, name.Location))
        {
            throw name.Location.Error(
                $"'{name.Name}' is already declared, at {declared[name.Name]}",
                "Rename one of them."
            );
        }
    }

    public void Give(string name, Expr value) => values[name] = value;

    public Expr Resolve(NamePhrase name)
    {
        if (values.TryGetValue(name.Name, out Expr? known))
        {
            return known;
        }
        if (!Definitions.TryGetValue(name.Name, out Definition? definition))
        {
            throw name.Location.Error(
                $"unknown name '{name.Name}'",
                name.Name switch
                {
                    "age" => "Age is 'a'.",
                    "time" or "year" => "Time is 't'.",
                    "nan" or "NaN" or "inf" or "Inf" or "NA" => "Use a finite number.",
                    _ when PhraseParser.Functions.ContainsKey(name.Name) =>
                        $"A function needs brackets: {name.Name}(...).",
                    _ => Spelling.Suggest(name.Name, declared.Keys.Concat(Variables)),
                }
            );
        }
        if (resolving.IndexOf(name.Name) is >= 0 and int start)
        {
            string cycle = string.Join(" -> ", resolving[start..].Append(name.Name));
            throw name.Location.Error(
                $"'{name.Name}' depends on itself, in the cycle {cycle}",
                "Define one of them without the others."
            );
        }

        resolving.Add(name.Name);
        Expr value = Bind(definition.Value);
        resolving.RemoveAt(resolving.Count - 1);
        if (definition.Kind == DefinitionKind.Integral)
        {
            value = Integrate(value, definition.Value.Location);
        }
        else if (definition.IsParameter && value.Op == Op.Number)
        {
            model.Parameters.Add(new NumericParameter(name.Name, value.Value, definition.Label));
            value = algebra.Parameter(model.Parameters.Count - 1);
        }
        return values[name.Name] = value;
    }

    public Expr Bind(Phrase phrase)
    {
        Expr? bound =
            ++depth > Limits.ExpressionDepth
                ? null
                : phrase switch
                {
                    NumberPhrase number => algebra.Number(number.Value),
                    NamePhrase name => BindName(name),
                    TablePhrase table => BindTable(table),
                    FluxPhrase flux => Flux!(flux),
                    MatrixPhrase matrix => throw matrix.Location.Error(
                        "a contact matrix is given where a number or a function is needed",
                        "A matrix serves only as the first argument of mix(...)."
                    ),
                    CallPhrase { Function: "mix" } mix => BindMix(mix),
                    CallPhrase { Function: "doses" } doses => Doses?.Invoke(doses)
                        ?? throw doses.Location.Error("doses(...) has no meaning outside a model", "Remove it."),
                    CallPhrase { Function: "of" } of => BindAtAges(of),
                    CallPhrase { Function: "integral", Arguments: [Phrase x, NamePhrase { Name: "tau" }] } =>
                        marginals.Over(Bind(x), x.Location),
                    CallPhrase { Function: "at" } at => PointValue.Of(
                        model,
                        BindByAge(at.Arguments[0]),
                        Bind(at.Arguments[1]),
                        at
                    ),
                    _ => BindCall((CallPhrase)phrase),
                };
        depth--;
        return bound?.Depth <= Limits.ExpressionDepth && algebra.Count <= Limits.Operations
            ? bound
            : throw phrase.Location.Error(
                $"with its names expanded, this passes the limit of {Limits.ExpressionDepth} operations in a "
                    + $"chain or {Limits.Operations} in a model",
                "Simplify it."
            );
    }

    /// <summary>Binds a phrase that may vary along one axis only, and blames the name that brings in another.</summary>
    public Expr BindOn(Axis axis, Phrase phrase, string what, string mend)
    {
        Expr value = RefusePartner(BindByAge(phrase), phrase, what);
        foreach (Axis other in (Axis[])[Axis.Age, Axis.Tau])
        {
            if (other != axis && value.LiesOn(other))
            {
                string name = phrase
                    .Names()
                    .LastOrDefault(name => BindName(new NamePhrase(name, phrase.Location)).LiesOn(other), "the table");
                Location? origin = Definitions.GetValueOrDefault(name)?.Value.Location;
                throw phrase.Location.Error(
                    $"{what} cannot vary with {Describe(other)}, but '{name}' does"
                        + (origin is null ? "" : $" (set at {origin})"),
                    mend
                );
            }
        }
        return value;
    }

    public Expr BindFor(Compartment compartment, Phrase phrase, string what) =>
        compartment.AlsoTau
            ? marginals.InRate(RefusePartner(Bind(phrase), phrase, what), what, phrase.Location)
            : BindOn(
                compartment.Axis,
                phrase,
                what,
                compartment.Axis == Axis.None
                    ? $"{compartment.Name} is unstructured. {ScalarMend}"
                    : $"{compartment.Name} lies over {Describe(compartment.Axis)}: use that variable, or an integral."
            );

    public Compartment Find(NamePhrase name) =>
        model.Compartments.Find(compartment => compartment.Name == name.Name)
        ?? throw name.Location.Error(
            $"unknown compartment '{name.Name}'",
            Spelling.Suggest(name.Name, model.Compartments.Select(compartment => compartment.Name))
        );

    private static Expr RefusePartner(Expr value, Phrase phrase, string what) =>
        !value.Has(Varies.Partner)
            ? value
            : throw phrase.Location.Error(
                $"{what} cannot vary with a2, the other age in a kernel",
                "Integrate over it, as in integral(beta * I(a2)). If a2 is meant as a parameter, declare it."
            );

    private Expr BindByAge(Phrase phrase) => marginals.Close(Bind(phrase), phrase.Location);

    private Expr BindName(NamePhrase name)
    {
        Used.Add(name.Name);
        return name.Name switch
        {
            "a" => algebra.Position(Axis.Age),
            "tau" => algebra.Position(Axis.Tau),
            "t" => algebra.Time,
            "pi" => algebra.Number(Math.PI),
            PhraseParser.PartnersAge when !declared.ContainsKey(name.Name) => algebra.Position(Axis.Partner),
            _ => Resolve(name),
        };
    }

    private Expr BindTable(TablePhrase table)
    {
        Expr[] inputs = Array.ConvertAll(table.Inputs, Bind);
        double[] numbers = [.. model.Parameters.Select(parameter => parameter.Value)];
        int unfit = Array.FindIndex(inputs, input =>
            input.Has(Varies.State)
            || Expr.Walk([input]).Exists(node => node.Op == Op.Parameter && double.IsNaN(numbers[node.Index]))
        );
        return unfit < 0
            ? algebra.Lookup(table.Build(inputs, numbers), algebra.Position(table.Axis), algebra.Time)
            : throw table
                .Inputs[unfit]
                .Location.Error(
                    "a table is derived once for all members, so this cannot use compartments or swept parameters",
                    "Write it with tables and fixed numbers."
                );
    }
}
