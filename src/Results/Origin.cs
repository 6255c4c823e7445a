using System.Security.Cryptography;
using System.Text;
using HepBGpu.Core;

namespace HepBGpu.Results;

/// <summary>All that decides a sweep's results, but for the device. Members of one origin may share a file.</summary>
internal sealed record Origin(
    string ProgramVersion,
    string Precision,
    string ScenarioHash,
    string ModelHash,
    string Settings,
    string Inputs,
    string Shard
)
{
    private const string WithVersion = " with hepb ";

    /// <summary>The origin of a file, given a way to read its attributes. One that is missing reads as empty.</summary>
    public static Origin Of(Func<string, string> attribute) =>
        new(
            attribute(AttributeNames.ProgramVersion),
            attribute(AttributeNames.Precision),
            Hash(attribute(AttributeNames.Scenario)),
            Hash(attribute(AttributeNames.ModelText)),
            attribute(AttributeNames.Settings),
            attribute(AttributeNames.Inputs),
            attribute(AttributeNames.Shard)
        );

    /// <summary>
    /// Words to follow "it was made", which say how this differs from what is wanted; null if it does not.
    /// </summary>
    /// <remarks>
    /// The program's version does not count, since a later release must be able to finish an earlier one's work.
    /// </remarks>
    public string? Difference(Origin wanted) => Differences(wanted).Select(Location.Printable).FirstOrDefault();

    /// <summary>A device of this origin, as a file that another version finishes lists it.</summary>
    public string Credit(string device, string finishingVersion) =>
        finishingVersion == ProgramVersion || device.Contains(WithVersion, StringComparison.Ordinal)
            ? device
            : device + WithVersion + ProgramVersion;

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private static string[] Split(string lines) => lines.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Causes come before what follows from them: another scenario also has other input files.</summary>
    private IEnumerable<string> Differences(Origin wanted)
    {
        if (ScenarioHash != wanted.ScenarioHash)
        {
            yield return "from a different scenario text";
        }
        if (Settings != wanted.Settings)
        {
            yield return $"with {ShowSettings()}, not {wanted.ShowSettings()}";
        }
        if (ModelHash != wanted.ModelHash)
        {
            yield return "from a different model text";
        }
        if (Inputs != wanted.Inputs)
        {
            yield return ChangedInput(wanted);
        }
        if (Precision != wanted.Precision)
        {
            yield return $"with --precision {Precision}, not {wanted.Precision}";
        }
        if (Shard != wanted.Shard)
        {
            yield return $"as {ShowShard()}, not {wanted.ShowShard()}";
        }
    }

    private string ShowSettings() =>
        Split(Settings) is { Length: > 0 } settings
            ? "--set " + string.Join(" --set ", settings)
            : "the scenario's own values";

    private string ShowShard() => Shard.Length == 0 ? "the whole sweep" : $"shard {Shard}";

    private string ChangedInput(Origin wanted)
    {
        static string Name(string line) => line.Split("  ", 2)[^1];
        if (Split(Inputs).Except(Split(wanted.Inputs)).Select(Name).FirstOrDefault() is not string name)
        {
            return "from other input files";
        }
        return Split(wanted.Inputs).Select(Name).Contains(name)
            ? $"from a different '{name}'"
            : $"from a file named '{name}'";
    }
}
