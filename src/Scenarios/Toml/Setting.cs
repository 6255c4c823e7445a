using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;

namespace HepBGpu.Scenarios.Toml;

/// <summary>
/// A key of a scenario and its value: a double, string, bool, list of settings or <see cref="Section"/>.
/// </summary>
/// <param name="Name">The key.</param>
/// <param name="Value">What it holds.</param>
/// <param name="Location">Where the value is written.</param>
internal sealed record Setting(NamePhrase Name, object Value, Location Location)
{
    public string Key => Name.Name;

    public InputException Error(string problem, string mend) => Location.Error(problem, mend);

    public Section AsSection() =>
        Value as Section
        ?? throw Error($"'{Key}' must be a table", $"Write [{Key}] on a line of its own, with its keys below it.");

    public string AsText() => Value as string ?? throw Error($"'{Key}' must be text", "Put it in double quotes.");

    public LocatedText AsLocatedText() => new(AsText(), Location);

    public bool AsFlag() =>
        Value as bool? ?? throw Error($"'{Key}' must be true or false", "Write one of them, without quotes.");

    public IReadOnlyList<Setting> AsList() => Value as IReadOnlyList<Setting> ?? [this];

    public string AsChoice(params string[] choices) =>
        choices.Contains(AsText())
            ? AsText()
            : throw Error($"unknown {Key} '{AsText()}'", Spelling.Suggest(AsText(), choices));

    public Phrase AsPhrase()
    {
        if (Value is double number)
        {
            return double.IsFinite(number) ? new NumberPhrase(number, Location) : throw NotFinite();
        }
        string text =
            Value as string
            ?? throw Error(
                $"'{Key}' must be a number or an expression in quotes",
                Value is Section or IReadOnlyList<Setting>
                    ? "To try several values, move it under [sweep.parameters]. "
                        + "A table needs 'file', 'value', 'matrix' or 'residual'."
                    : "For example 0.5, or \"0.5 * exp(-a / 40)\"."
            );

        // Escapes shift the text against the file, so then the caret marks the whole string.
        int start = Location.Source.Text.IndexOf(
            text,
            Location.Offset,
            Math.Min(Location.Length, Location.Source.Text.Length - Location.Offset),
            StringComparison.Ordinal
        );
        return PhraseParser.ParseAll(text, (offset, length) =>
            start < 0 ? Location : Location.Source.At(start + offset, length)
        );
    }

    /// <summary>A number, or arithmetic on numbers such as "1/12".</summary>
    public double AsNumber()
    {
        if (Value is not (double or string))
        {
            throw Error($"'{Key}' must be a number", "For example 0.5, or \"1/12\".");
        }
        Expr value = Value is double plain ? new Algebra().Number(plain) : Binder.BindAlone(AsPhrase());
        if (value.Op != Op.Number)
        {
            throw Error($"'{Key}' must be one number", "It cannot vary with age or time.");
        }
        return double.IsFinite(value.Value) ? value.Value : throw NotFinite();
    }

    public double AsNumber(double least, double most) =>
        AsNumber() is double value && value >= least && value <= most
            ? value
            : throw Error(
                $"'{Key}' is out of range",
                $"Use a value from {Numbers.Show(least)} to {Numbers.Show(most)}."
            );

    public double AsPositive(double most = double.MaxValue) =>
        AsNumber() is double value && value > 0 && value <= most
            ? value
            : throw Error(
                $"'{Key}' is out of range",
                "Use a value above 0" + (most < double.MaxValue ? $" and at most {Numbers.Show(most)}." : ".")
            );

    public long AsWhole(long least, long most) =>
        AsNumber(least, most) is double value && double.IsInteger(value)
            ? (long)value
            : throw Error($"'{Key}' must be a whole number", "Round it.");

    private InputException NotFinite() => Error($"'{Key}' is NaN or infinite", "Use a finite number.");
}
