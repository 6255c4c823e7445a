namespace HepBGpu;

/// <summary>
/// A fault in a scenario, model, table or option. The message is ready to show: it names the file and line, quotes the
/// line, and says how to mend it.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(string message)
        : base(message) { }
}
