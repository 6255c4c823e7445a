using HepBGpu.Core;

namespace HepBGpu.Models.Syntax;

/// <summary>An expression as written, before its names mean anything.</summary>
internal abstract record Phrase(Location Location)
{
    public virtual int Depth => 1;

    public IEnumerable<string> Names()
    {
        var pending = new Stack<Phrase>([this]);
        while (pending.TryPop(out Phrase? phrase))
        {
            if (phrase is NamePhrase name)
            {
                yield return name.Name;
            }
            foreach (Phrase argument in (phrase as CallPhrase)?.Arguments ?? (phrase as TablePhrase)?.Inputs ?? [])
            {
                pending.Push(argument);
            }
        }
    }
}

internal sealed record NumberPhrase(double Value, Location Location) : Phrase(Location);

internal sealed record NamePhrase(string Name, Location Location) : Phrase(Location);

/// <summary>A function or an operator, by its name or symbol, and its arguments.</summary>
internal sealed record CallPhrase(string Function, Phrase[] Arguments, Location Location) : Phrase(Location)
{
    public override int Depth { get; } = 1 + Arguments.Max(argument => argument.Depth);
}
