using System.Globalization;
using HepBGpu.Core;

namespace HepBGpu.Models.Syntax;

internal enum TokenKind
{
    Name,
    Number,
    Symbol,
    Unit,
    Description,
    EndOfLine,
    End,
}

internal readonly record struct Token(TokenKind Kind, string Text, Location Location)
{
    public bool Is(string text) => Kind is TokenKind.Name or TokenKind.Symbol && Text == text;

    public double Value => double.Parse(Text, CultureInfo.InvariantCulture);

    public string Shown =>
        Kind switch
        {
            TokenKind.EndOfLine or TokenKind.End => "the end of the line",
            TokenKind.Description => "a description",
            TokenKind.Unit => "a unit",
            _ => $"'{Text}'",
        };
}

/// <summary>
/// Tokens of a model file or of one expression. A line goes on inside brackets and after an operator or comma.
/// </summary>
internal sealed class Lexer
{
    private static readonly string[] Symbols =
    [
        "->",
        "<=",
        ">=",
        "==",
        "!=",
        "**",
        "+",
        "-",
        "*",
        "/",
        "^",
        "<",
        ">",
        "=",
        "(",
        ")",
        ",",
    ];

    private readonly string text;
    private readonly Func<int, int, Location> locate;
    private readonly bool linesMatter;
    private int position;
    private int openBrackets;

    public Lexer(SourceText source)
        : this(source.Text, source.At, linesMatter: true) { }

    /// <summary>
    /// For an expression inside another file; <paramref name="locate"/> maps a stretch of it back there.
    /// </summary>
    public Lexer(string text, Func<int, int, Location> locate, bool linesMatter = false)
    {
        (this.text, this.locate, this.linesMatter) = (text, locate, linesMatter);
        Current = Scan(continues: true);
    }

    public Token Current { get; private set; }
    public Token Previous { get; private set; }

    /// <summary>The token after the current one.</summary>
    public Token Next
    {
        get
        {
            var ahead = (Lexer)MemberwiseClone();
            ahead.Take();
            return ahead.Current;
        }
    }

    public static bool IsName(string text) => text.Length > 0 && StartsName(text[0]) && text.All(ContinuesName);

    public Token Take()
    {
        Previous = Current;
        openBrackets += (Previous.Is("(") ? 1 : 0) - (Previous.Is(")") ? 1 : 0);
        Current = Scan(
            continues: openBrackets > 0
                || Previous.Kind == TokenKind.EndOfLine
                || (Previous.Kind == TokenKind.Symbol && !Previous.Is(")"))
        );
        return Previous;
    }

    public bool Accept(string expected)
    {
        bool found = Current.Is(expected);
        if (found)
        {
            Take();
        }
        return found;
    }

    public Token Expect(string expected, string mend) =>
        Current.Is(expected)
            ? Take()
            : throw Current.Location.Error($"expected '{expected}' but found {Current.Shown}", mend);

    private static bool StartsName(char letter) => char.IsLetter(letter) || letter == '_';

    private static bool ContinuesName(char letter) => StartsName(letter) || char.IsAsciiDigit(letter);

    private Token Scan(bool continues)
    {
        int lastEnd = position;
        while (position < text.Length && (char.IsWhiteSpace(text[position]) || text[position] == '#'))
        {
            if (text[position] == '\n' && linesMatter && !continues)
            {
                return new Token(TokenKind.EndOfLine, "", locate(lastEnd, 1));
            }
            position = text[position] == '#' ? SkipWhile(position, letter => letter != '\n') : position + 1;
        }
        if (position == text.Length)
        {
            return new Token(TokenKind.End, "", locate(lastEnd, 1));
        }

        char first = text[position];
        return first switch
        {
            '"' when linesMatter => Enclosed(TokenKind.Description, '"'),
            '[' when linesMatter => Enclosed(TokenKind.Unit, ']'),
            _ when StartsName(first) => Cut(TokenKind.Name, SkipWhile(position, ContinuesName)),
            _ when char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(At(position + 1))) => Cut(
                TokenKind.Number,
                EndOfNumber()
            ),
            _ => Array.Find(Symbols, symbol => text.AsSpan(position).StartsWith(symbol)) is string symbol
                ? Cut(TokenKind.Symbol, position + symbol.Length)
                : throw locate(position, 1)
                    .Error($"unexpected character '{first}' (U+{(int)first:X4})", MendFor(first)),
        };
    }

    private static string MendFor(char letter) =>
        letter switch
        {
            '\u2212' or '\u2013' or '\u2014' => "Use the keyboard's minus sign, '-'.",
            '\u00D7' or '\u00B7' => "Multiply with '*'.",
            '\u201C' or '\u201D' or '\'' => "Put a description in straight double quotes.",
            '&' or '|' or '!' => "Write conditions with 'and', 'or' and 'not'.",
            '[' or ']' or '{' or '}' => "Group with round brackets.",
            '%' => "Write a share as a number from 0 to 1.",
            _ => "Expressions hold numbers, names, brackets, + - * / ^ and comparisons.",
        };

    private int EndOfNumber()
    {
        int end = SkipWhile(position, char.IsAsciiDigit);
        end = At(end) == '.' ? SkipWhile(end + 1, char.IsAsciiDigit) : end;
        int exponent = end + (At(end + 1) is '+' or '-' ? 2 : 1);
        return At(end) is 'e' or 'E' && char.IsAsciiDigit(At(exponent)) ? SkipWhile(exponent, char.IsAsciiDigit) : end;
    }

    private Token Enclosed(TokenKind kind, char closer)
    {
        int end = SkipWhile(position + 1, letter => letter != closer && letter != '\n');
        if (At(end) != closer)
        {
            throw locate(position, 1)
                .Error($"this {text[position]} is never closed", $"Add {closer} before the end of the line.");
        }
        Token token = Cut(kind, end + 1);
        return token with { Text = token.Text[1..^1].Trim() };
    }

    private Token Cut(TokenKind kind, int end)
    {
        var token = new Token(kind, text[position..end], locate(position, end - position));
        position = end;
        return token;
    }

    private char At(int index) => index < text.Length ? text[index] : '\0';

    private int SkipWhile(int index, Func<char, bool> skip)
    {
        while (index < text.Length && skip(text[index]))
        {
            index++;
        }
        return index;
    }
}
