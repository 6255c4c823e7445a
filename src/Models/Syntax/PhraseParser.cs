using HepBGpu.Core;

namespace HepBGpu.Models.Syntax;

/// <summary>Parses expressions by precedence climbing.</summary>
internal sealed class PhraseParser(Lexer lexer)
{
    /// <summary>The second variable of a kernel, unless the model or its scenario declares that name.</summary>
    public const string PartnersAge = "a2";

    public static readonly IReadOnlyDictionary<string, (int Fewest, int Most)> Functions = new Dictionary<
        string,
        (int, int)
    >
    {
        ["exp"] = (1, 1),
        ["log"] = (1, 1),
        ["sqrt"] = (1, 1),
        ["sin"] = (1, 1),
        ["cos"] = (1, 1),
        ["abs"] = (1, 1),
        ["min"] = (2, Limits.Nesting),
        ["max"] = (2, Limits.Nesting),
        ["if"] = (3, 3),
        ["integral"] = (1, 3),
        ["sum"] = (1, Limits.Nesting),
        ["mix"] = (3, 3),
        ["at"] = (2, 2),
        ["tanh"] = (1, 1),
        ["floor"] = (1, 1),
        ["mod"] = (2, 2),
        ["doses"] = (1, 1),
    };

    /// <summary>Released models may have these as names, so only a bracket after one makes it the function.</summary>
    private static readonly string[] Unreserved = ["tanh", "floor", "mod", "doses"];

    private static readonly Dictionary<string, double> InAYear = new()
    {
        ["day"] = 365.25,
        ["week"] = 365.25 / 7,
        ["month"] = 12,
        ["year"] = 1,
    };

    private const int Negation = 3;
    private const int Comparison = 4;
    private const int Product = 6;
    private const int Sign = 7;
    private const int Power = 8;

    private int nesting;

    public static bool Reserves(string name) => Functions.ContainsKey(name) && !Unreserved.Contains(name);

    /// <summary>Parses a whole string, such as a value in a scenario.</summary>
    public static Phrase ParseAll(string text, Func<int, int, Location> locate)
    {
        var lexer = new Lexer(text, locate);
        Phrase phrase = new PhraseParser(lexer).Parse();
        return lexer.Current.Kind == TokenKind.End ? phrase : throw Leftover(lexer.Current);
    }

    public static InputException Leftover(Token token) =>
        token.Location.Error(
            $"unexpected {token.Shown}",
            token.Text switch
            {
                ")" => "Remove it, or add the '(' that it closes.",
                "," => "Write decimals with a point: 0.5.",
                "=" => "Compare with '==', '<' or '>'.",
                _ => "An operator may be missing before it: write 2 * a, not 2 a.",
            }
        );

    public Phrase Parse(int weakest = 1)
    {
        if (++nesting > Limits.Nesting)
        {
            throw lexer.Current.Location.Error(
                $"the expression nests more than {Limits.Nesting} deep",
                "Give its parts names of their own."
            );
        }
        Phrase left = ParseOperand();
        for (int last = 0; Precedence(lexer.Current) is int precedence && precedence >= weakest; last = precedence)
        {
            Token symbol = lexer.Take();
            if (symbol.Is("per"))
            {
                left = Call("*", [left, ParseUnitOfTime()], left.Location);
                continue;
            }
            if (precedence == Comparison && last == Comparison)
            {
                throw symbol.Location.Error("comparisons do not chain", "Join them with 'and': 15 <= a and a <= 45.");
            }

            // A power groups to the right, and its exponent may carry a sign.
            Phrase right = Parse(precedence == Power ? Sign : precedence + 1);
            left = Call(symbol.Is("**") ? "^" : symbol.Text, [left, right], left.Location);
        }
        nesting--;
        return left;
    }

    private static int Precedence(Token token) =>
        token.Kind is not (TokenKind.Name or TokenKind.Symbol)
            ? 0
            : token.Text switch
            {
                "or" => 1,
                "and" => 2,
                "<" or "<=" or ">" or ">=" or "==" or "!=" => Comparison,
                "+" or "-" => 5,
                "*" or "/" or "per" => Product,
                "^" or "**" => Power,
                _ => 0,
            };

    private NumberPhrase ParseUnitOfTime()
    {
        Token unit = lexer.Take();
        return unit.Kind == TokenKind.Name && InAYear.TryGetValue(unit.Text, out double count)
            ? new NumberPhrase(count, unit.Location)
            : throw unit.Location.Error(
                $"expected a unit of time after 'per' but found {unit.Shown}",
                "Write per day, per week, per month or per year. Another unit goes in square brackets: [1/person]."
            );
    }

    private Phrase ParseOperand()
    {
        Token token = lexer.Take();
        if (token.Kind == TokenKind.Number)
        {
            return double.IsFinite(token.Value)
                ? new NumberPhrase(token.Value, token.Location)
                : throw token.Location.Error("this number is too large", "Use a number below 1e308.");
        }
        if (token.Is("-") || token.Is("not"))
        {
            return Call(token.Is("-") ? "negate" : "not", [Parse(token.Is("-") ? Sign : Negation)], token.Location);
        }
        if (token.Is("+"))
        {
            return Parse(Sign);
        }
        if (token.Is("("))
        {
            Phrase inner = Parse();
            Close(token);
            return inner with { Location = token.Location.Through(lexer.Previous.Location) };
        }
        if (token.Kind != TokenKind.Name || token.Is("and") || token.Is("or"))
        {
            throw token.Location.Error(
                $"expected a number, a name or '(' but found {token.Shown}",
                "Complete the expression."
            );
        }
        return lexer.Current.Is("(") ? ParseCall(token) : new NamePhrase(token.Text, token.Location);
    }

    private CallPhrase ParseCall(Token name)
    {
        // A released model may have a kernel or a function of age that is named doses.
        bool isAtAges = name.Is("doses") && (lexer.Next.Is("a") || lexer.Next.Is(PartnersAge));
        if (isAtAges || !Functions.TryGetValue(name.Text, out (int Fewest, int Most) arity))
        {
            return ParseAges(name);
        }
        Token opener = lexer.Take();
        List<Phrase> arguments = [];
        do
        {
            arguments.Add(Parse());
        } while (lexer.Accept(","));
        Close(opener);
        if (arguments.Count < arity.Fewest || arguments.Count > arity.Most)
        {
            string wanted = arity.Fewest == arity.Most ? $"{arity.Fewest}" : $"{arity.Fewest} to {arity.Most}";
            throw name.Location.Error(
                $"'{name.Text}' takes {wanted} argument(s), not {arguments.Count}",
                "Separate arguments with commas, and write decimals with a point."
            );
        }
        return Call(name.Text, [.. arguments], name.Location);
    }

    /// <summary>I(a2) or beta(a, a2): a name, with the ages in a contact at which it is taken.</summary>
    private CallPhrase ParseAges(Token name)
    {
        List<NamePhrase> ages = [];
        do
        {
            lexer.Take();
            Token age = lexer.Current.Is("a") || lexer.Current.Is(PartnersAge) ? lexer.Take() : throw Unknown(name);
            ages.Add(new NamePhrase(age.Text, age.Location));
        } while (lexer.Current.Is(",") && ages.Count < 2);
        return ages.Exists(age => age.Name == PartnersAge) && lexer.Accept(")")
            ? Call("of", [new NamePhrase(name.Text, name.Location), .. ages], name.Location)
            : throw Unknown(name);
    }

    private static InputException Unknown(Token function) =>
        function.Location.Error(
            $"unknown function '{function.Text}'",
            function.Text == "ln"
                ? "The natural logarithm is 'log'."
                : $"{Spelling.Suggest(function.Text, Functions.Keys)} A parameter is used by its bare name, "
                    + $"a product needs '*', and a value at one age is at({function.Text}, 5)."
        );

    private void Close(Token opener)
    {
        if (!lexer.Accept(")"))
        {
            bool ranOn =
                lexer.Current.Kind == TokenKind.End || lexer.Current.Location.Line != lexer.Previous.Location.Line;
            throw ranOn
                ? opener.Location.Error("this '(' is never closed", "Add the missing ')'.")
                : Leftover(lexer.Current);
        }
    }

    private CallPhrase Call(string function, Phrase[] arguments, Location start)
    {
        var call = new CallPhrase(function, arguments, start.Through(lexer.Previous.Location));
        return call.Depth <= Limits.ExpressionDepth
            ? call
            : throw start.Error($"the expression chains more than {Limits.ExpressionDepth} operations", "Simplify it.");
    }
}
