using System.Security.Cryptography;
using System.Text;
using HepBGpu.Core;

namespace HepBGpu.Results;

/// <summary>All that decides a sweep's results, but for the device. Members of one origin may share a file.</summary>
internal sealed record Origin(string ProgramVersion, string Precision, string ScenarioHash, string ModelHash, string Settings, string Inputs, string Shard)
{
    private const string WithVersion = " with hepb ";



    /// <summary>The origin of a file, given a way to read its attributes. One that is missing reads as empty.</summary>
    public static Origin Of(Func<string, string> attribute) => new(
        attribute(AttributeNames.ProgramVersion), attribute(AttributeNames.Precision), Hash(attribute(AttributeNames.Scenario)), Hash(attribute(AttributeNames.ModelText)),
        attribute(AttributeNames.Settings), attribute(AttributeNames.Inputs), attribute(AttributeNames.Shard));







    /// <summary>Words to follow "it was made", which say how this differs from what is wanted; null if it does not.</summary>
    /// <remarks>The program's version does not count, since a later release must be able to finish an earlier one's work.</remarks>
    public string? Difference(Origin wanted) => (
        ScenarioHash != wanted.ScenarioHash ? "from a different scenario text"
        : Settings != wanted.Settings ? $"with {ShowSettings()}, not {wanted.ShowSettings()}"
        : ModelHash != wanted.ModelHash ? "from a different model text"
        : Inputs != wanted.Inputs ? ChangedInput(wanted)
        : Precision != wanted.Precision ? $"with --precision {Precision}, not {wanted.Precision}"
        : Shard != wanted.Shard ? $"as {ShowShard()}, not {wanted.ShowShard()}"
        : null) is string words ? Location.Printable(words) : null;

    /// <summary>A device of this origin, as a file that another version finishes lists it.</summary>
    public string Credit(string device, string finishingVersion) =>
        finishingVersion == ProgramVersion || device.Contains(WithVersion, StringComparison.Ordinal) ? device : device + WithVersion + ProgramVersion;

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));



    private static string[] Split(string lines) => lines.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private string ShowSettings() => Split(Settings) is { Length: > 0 } settings ? "--set " + string.Join(" --set ", settings) : "the scenario's own values";

    private string ShowShard() => Shard.Length == 0 ? "the whole sweep" : $"shard {Shard}";

    private string ChangedInput(Origin wanted)
    {
        static string Name(string line) => line.Split("  ", 2)[^1];
        return Split(Inputs).Except(Split(wanted.Inputs)).Select(Name).FirstOrDefault() is not string name ? "from other input files"
            : Split(wanted.Inputs).Select(Name).Contains(name) ? $"from a different '{name}'"
            : $"from a file named '{name}'";
    }
}
