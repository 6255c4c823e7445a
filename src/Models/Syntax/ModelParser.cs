using HepBGpu.Core;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Syntax;

/// <summary>Parses the statements of a model file; docs/model-language.md is the reference.</summary>
internal sealed partial class ModelParser
{
    private static readonly string[] GridKeys = ["age_max", "tau_max", "years"];

    private readonly Lexer lexer;
    private readonly PhraseParser phrases;
    private readonly Strata strata = new();
    private readonly List<CompartmentSyntax> compartments = [];
    private readonly List<Definition> definitions = [];
    private readonly List<FlowSyntax> flows = [];
    private readonly List<TermSyntax> terms = [];
    private readonly Dictionary<string, NumberPhrase> grid = [];
    private readonly Dictionary<string, Action> statements;

    // Expressions may name what is declared further down, so strata are written out after the last line.
    private readonly List<Action> writeOut = [];
    private string title = "";

    private ModelParser(SourceText source)
    {
        lexer = new Lexer(source);
        phrases = new PhraseParser(lexer);

        statements = new()
        {
            ["model"] = ParseTitle,
            ["grid"] = ParseGrid,
            ["strata"] = ParseStrata,
            ["compartment"] = ParseCompartments,
            ["parameter"] = () => ParseDefinition(DefinitionKind.Parameter),
            ["rate"] = () => ParseDefinition(DefinitionKind.Rate),
            ["factor"] = () => ParseDefinition(DefinitionKind.Factor),
            ["matrix"] = ParseMatrix,
            ["probability"] = () => ParseDefinition(DefinitionKind.Probability),
            ["let"] = () => ParseDefinition(DefinitionKind.Let),
            ["integral"] = () => ParseDefinition(DefinitionKind.Integral),
            ["output"] = () => ParseDefinition(DefinitionKind.Output),
            ["total"] = ParseTotal,
            ["flow"] = () => ParseFlows(FlowKind.Flow),
            ["infect"] = () => ParseFlows(FlowKind.Infect),
            ["vaccinate"] = () => ParseFlows(FlowKind.Vaccinate),
            ["birth"] = () => ParseTerms(TermKind.Birth, "=", "birth S = 10"),
            ["source"] = () => ParseTerms(TermKind.Source, "=", "source S = 0.5"),
            ["grow"] = () => ParseTerms(TermKind.Grow, "at", "grow S, I at 0.01"),
            ["initial"] = () => ParseTerms(TermKind.Initial, "=", "initial S = exp(-a / 50)"),
        };
    }

    public static ModelSyntax Parse(SourceText source)
    {
        var parser = new ModelParser(source);
        while (parser.lexer.Current.Kind != TokenKind.End)
        {
            parser.ParseStatement();
        }
        parser.writeOut.ForEach(write => write());
        parser.NameFlows();
        return parser.compartments.Count > 0
            ? new ModelSyntax(
                source,
                parser.title,
                parser.strata,
                parser.compartments,
                parser.definitions,
                parser.flows,
                parser.terms,
                parser.grid
            )
            : throw source
                .At(0)
                .Error("the model has no compartments", "Declare some, for example: compartment S, I over age");
    }

    private void ParseStatement()
    {
        Token keyword = lexer.Take();
        if (keyword.Kind != TokenKind.Name || !statements.TryGetValue(keyword.Text, out Action? parse))
        {
            throw keyword.Location.Error(
                $"a statement cannot start with {keyword.Shown}",
                keyword.Kind == TokenKind.Symbol
                    ? "To continue an expression, end the line above with the operator."
                    : Spelling.Suggest(keyword.Text, statements.Keys)
            );
        }
        parse();
        if (lexer.Current.Kind is not (TokenKind.EndOfLine or TokenKind.End))
        {
            throw PhraseParser.Leftover(lexer.Current);
        }
        lexer.Take();
    }

    private void ParseTitle() =>
        title =
            lexer.Current.Kind == TokenKind.Description
                ? lexer.Take().Text
                : throw lexer.Current.Location.Error(
                    "expected the model's title",
                    "Write it in double quotes: model \"SIR with ageing\""
                );

    private void ParseGrid()
    {
        const string Mend = "For example: grid age_max = 80, years = 100";
        do
        {
            NamePhrase key = ParseName();
            if (!GridKeys.Contains(key.Name))
            {
                throw key.Location.Error($"a model cannot set '{key.Name}'", Spelling.Suggest(key.Name, GridKeys));
            }
            lexer.Expect("=", Mend);
            Phrase value = phrases.Parse();
            grid[key.Name] =
                value as NumberPhrase ?? throw value.Location.Error($"'{key.Name}' must be a positive number", Mend);
        } while (lexer.Accept(","));
    }

    private void ParseStrata()
    {
        NamePhrase name = ParseName();
        lexer.Expect("=", "List its levels: strata sex = female, male");
        strata.Add(name, ParseNames());
    }

    private void ParseCompartments()
    {
        List<NamePhrase> names = ParseNames();
        List<Axis> axes = lexer.Accept("over") ? [.. ParseNames().Select(AxisNamed).Distinct().Order()] : [];
        if (axes.Count > 0 && lexer.Current.Is("and"))
        {
            throw lexer.Current.Location.Error("unexpected 'and'", "Join two axes with a comma: over age, tau");
        }
        if (axes.Count == 0 && lexer.Current.Kind == TokenKind.Name && !lexer.Current.Is("by"))
        {
            throw lexer.Current.Location.Error(
                $"expected ',' or 'over' but found {lexer.Current.Shown}",
                "For example: compartment S, I over age"
            );
        }
        List<NamePhrase> by = ParseBy();
        Label label = ParseLabel("1");
        compartments.AddRange(
            names
                .SelectMany(name => strata.Divide(name, by))
                .Select(one => new CompartmentSyntax(
                    one.Name,
                    axes.FirstOrDefault(),
                    Of(label, one.Levels),
                    axes.Count > 1
                ))
        );
    }

    private static Axis AxisNamed(NamePhrase name) =>
        name.Name switch
        {
            "age" or "a" => Axis.Age,
            "tau" => Axis.Tau,
            _ => throw name.Location.Error(
                $"unknown axis '{name.Name}'",
                "Use 'over age', 'over tau' for time since infection, or 'over age, tau'."
            ),
        };

    private void ParseDefinition(DefinitionKind kind)
    {
        (List<(NamePhrase Name, Levels Levels)> names, Phrase value, Label label) = ParseAssignment(
            kind == DefinitionKind.Rate ? "1/year" : "1"
        );
        writeOut.Add(() =>
            definitions.AddRange(
                names.Select(one => new Definition(
                    kind,
                    one.Name,
                    strata.Expand(value, one.Levels),
                    Of(label, one.Levels)
                ))
            )
        );
    }

    private void ParseMatrix()
    {
        if (!lexer.Next.Is("over"))
        {
            ParseDefinition(DefinitionKind.Matrix);
            return;
        }
        NamePhrase name = ParseName();
        lexer.Take();
        StrataMatrix matrix = strata.AddMatrix(name, ParseNames());
        string mend = $"Give its rows in brackets: matrix {name.Name} over risk = ((4, 1), (2, 10))";
        lexer.Expect("=", mend);
        Location start = lexer.Current.Location;
        List<List<Phrase>> rows = InBrackets(() => InBrackets(() => phrases.Parse()));
        Label label = ParseLabel("1");
        writeOut.Add(() =>
            definitions.AddRange(
                matrix
                    .Entries(rows, start)
                    .Select(entry => new Definition(
                        DefinitionKind.Matrix,
                        entry.Name,
                        strata.Expand(entry.Value, entry.Own),
                        label with
                        {
                            Description = $"{label.Description}, {entry.Meaning}".TrimStart(',', ' '),
                        }
                    ))
            )
        );

        List<T> InBrackets<T>(Func<T> item)
        {
            lexer.Expect("(", mend);
            List<T> items = [item()];
            while (lexer.Accept(","))
            {
                items.Add(item());
            }
            lexer.Expect(")", mend);
            return items;
        }
    }

    /// <summary>A running total is a compartment with one source.</summary>
    private void ParseTotal()
    {
        (List<(NamePhrase Name, Levels Levels)> names, Phrase value, Label label) = ParseAssignment("1");
        compartments.AddRange(names.Select(one => new CompartmentSyntax(one.Name, Axis.None, Of(label, one.Levels))));
        writeOut.Add(() =>
            terms.AddRange(
                names.Select(one => new TermSyntax(TermKind.Source, one.Name, strata.Expand(value, one.Levels)))
            )
        );
    }

    private (List<(NamePhrase, Levels)>, Phrase, Label) ParseAssignment(string defaultUnit)
    {
        string keyword = lexer.Previous.Text;
        NamePhrase name = ParseName();
        if (lexer.Accept("("))
        {
            Array.ForEach(["a", ",", PhraseParser.PartnersAge, ")"], word =>
                lexer.Expect(word, $"Only a kernel lists its variables: {keyword} {name.Name}(a, a2) = ...")
            );
        }
        List<NamePhrase> by = ParseBy();
        lexer.Expect("=", $"Give it a value: {keyword} {name.Name} = ...");
        return ([.. strata.Divide(name, by)], phrases.Parse(), ParseLabel(defaultUnit));
    }

    private void ParseTerms(TermKind kind, string joiner, string example)
    {
        List<NamePhrase> names = ParseNames();
        lexer.Expect(joiner, $"For example: {example}");
        Phrase value = phrases.Parse();
        writeOut.Add(() =>
            terms.AddRange(
                names
                    .SelectMany(strata.Each)
                    .Select(one => new TermSyntax(kind, one.Name, strata.Expand(value, one.Levels)))
            )
        );
    }

    private static Label Of(Label label, Levels levels) =>
        levels.Count == 0
            ? label
            : label with
            {
                Description = string.Join(
                    ", ",
                    levels.Values.Prepend(label.Description).Where(part => part.Length > 0)
                ),
            };

    private List<NamePhrase> ParseBy() => lexer.Accept("by") ? ParseNames() : [];

    private List<NamePhrase> ParseNames()
    {
        List<NamePhrase> names = [ParseName()];
        while (lexer.Accept(","))
        {
            names.Add(ParseName());
        }
        return names;
    }

    private NamePhrase ParseName()
    {
        Token token = lexer.Take();
        return token.Kind == TokenKind.Name
            ? new NamePhrase(token.Text, token.Location)
            : throw token.Location.Error(
                $"expected a name but found {token.Shown}",
                "A name starts with a letter, and goes on with letters, digits or '_'."
            );
    }

    private Label ParseLabel(string defaultUnit) =>
        new(
            lexer.Current.Kind == TokenKind.Unit ? lexer.Take().Text : defaultUnit,
            lexer.Current.Kind == TokenKind.Description ? lexer.Take().Text : ""
        );
}
