namespace HepBGpu.Core;

/// <summary>
/// A decoded input, with LF line ends. <paramref name="FirstLine"/> is for a line cut from a longer file.
/// </summary>
internal sealed record SourceText(string Name, string Text, long FirstLine = 1)
{
    public Location At(int offset, int length = 1) => new(this, offset, length);
}

/// <summary>A stretch of an input that an error can point at.</summary>
internal readonly record struct Location(SourceText Source, int Offset, int Length)
{
    private const int ShownEitherSide = 80;

    private int Start => Math.Clamp(Offset, 0, Source.Text.Length);
    private int LineStart => Start == 0 ? 0 : Source.Text.LastIndexOf('\n', Start - 1) + 1;

    public long Line => Source.FirstLine + Source.Text.AsSpan(0, Start).Count('\n');

    public Location Through(Location last) => this with { Length = Math.Max(1, last.Offset + last.Length - Offset) };

    public override string ToString() => $"{Source.Name}:{Line}:{Start - LineStart + 1}";

    /// <summary>An error that quotes the line, with a caret under this stretch.</summary>
    public InputException Error(string problem, string? mend = null)
    {
        int lineEnd = Source.Text.IndexOf('\n', Start) is >= 0 and int found ? found : Source.Text.Length;
        int from = Math.Max(LineStart, Start - ShownEitherSide);
        int to = Math.Min(lineEnd, Start + ShownEitherSide);
        string line = Printable(Source.Text[from..to]);
        string caret = new string(' ', Start - from) + new string('^', Math.Clamp(Length, 1, Math.Max(1, to - Start)));
        return new InputException(
            $"{this}: {Printable(problem)}\n    {line}\n    {caret}" + (mend is null ? "" : $"\n{Printable(mend)}")
        );
    }

    /// <summary>Control characters in a user's text must not reach the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
