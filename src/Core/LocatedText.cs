namespace HepBGpu.Core;

/// <summary>A name or a value that the user gave, with the place to blame for it.</summary>
internal sealed record LocatedText(string Text, Location Location)
{
    public InputException Error(string problem, string mend) => Location.Error(problem, mend);
}
