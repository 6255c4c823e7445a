using System.Globalization;
using System.Text;
using System.Text.Json;

namespace HepBGpu.Results.Files;

/// <summary>
/// Says how many members of an unfinished results file are safely on disk, and what made them. The members themselves
/// are only in that file. docs/long-runs.md gives the format.
/// </summary>
/// <param name="Members">How many rows, from the first, are whole.</param>
/// <param name="Origin">What they were made from.</param>
/// <param name="Layout">The digest of the file's layout.</param>
/// <param name="Bytes">The file's length.</param>
/// <param name="DeviceNames">The last run's devices, as <c>--device</c> spells them.</param>
/// <param name="Devices">A description of each run's devices, without repeats.</param>
internal sealed record Checkpoint(
    long Members,
    Origin Origin,
    string Layout,
    long Bytes,
    string DeviceNames,
    IReadOnlyList<string> Devices
)
{
    public const int Version = 1;

    // The count has a fixed place and width within the first sector, so that one small write changes it: a write that a
    // crash cannot tear, and that needs no free space.
    private static readonly string Head = $"{{\n  \"checkpoint_version\": {Version},\n  \"members\": ";

    /// <summary>Null if there is no file, or if it vouches for no members.</summary>
    public static Checkpoint? Read(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }
        try
        {
            using var document = JsonDocument.Parse(ReadShared(path));
            JsonElement root = document.RootElement;
            string Text(string key) => root.GetProperty(key).GetString() ?? throw new FormatException();
            if (root.GetProperty("checkpoint_version").GetInt32() is not Version and int other)
            {
                throw new InputException(
                    $"{path}: this checkpoint has version {other}, and this hepb reads version {Version}. "
                        + "Go on with the hepb that wrote it, or start again with --force and without --resume."
                );
            }
            long members = (long)root.GetProperty("members").GetUInt64();
            return members == 0
                ? null
                : new Checkpoint(
                    members,
                    new Origin(
                        Text("program_version"),
                        Text("precision"),
                        Text("scenario_sha256"),
                        Text("model_sha256"),
                        Text("settings"),
                        Text("input_sha256"),
                        Text("shard")
                    ),
                    Text("layout_sha256"),
                    root.GetProperty("bytes").GetInt64(),
                    Text("device_names"),
                    Text("devices").Split('\n')
                );
        }
        catch (Exception fault)
            when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(
                $"{path}: the checkpoint is damaged. "
                    + "Put back a good copy, or start again with --force and without --resume."
            );
        }
    }

    /// <summary>Changes the count in a file that <see cref="Write"/> made.</summary>
    public static void Advance(string path, long members)
    {
        using var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0
        )
        {
            Position = Head.Length,
        };
        file.Write(Encoding.ASCII.GetBytes(Padded(members)));
        file.Flush(flushToDisk: true);
    }

    /// <summary>Replaces the file whole or not at all.</summary>
    public void Write(string path)
    {
        static string Entry(string key, string value) => $",\n  \"{key}\": \"{JsonEncodedText.Encode(value)}\"";
        string text =
            Head
            + Padded(Members)
            + string.Create(CultureInfo.InvariantCulture, $",\n  \"bytes\": {Bytes}")
            + Entry("layout_sha256", Layout)
            + Entry("device_names", DeviceNames)
            + Entry("devices", string.Join('\n', Devices))
            + Entry("program_version", Origin.ProgramVersion)
            + Entry("precision", Origin.Precision)
            + Entry("shard", Origin.Shard)
            + Entry("settings", Origin.Settings)
            + Entry("scenario_sha256", Origin.ScenarioHash)
            + Entry("model_sha256", Origin.ModelHash)
            + Entry("input_sha256", Origin.Inputs)
            + "\n}\n";
        try
        {
            using (
                var file = new FileStream(Draft(path), FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0)
            )
            {
                file.Write(Encoding.UTF8.GetBytes(text));
                file.Flush(flushToDisk: true);
            }
            if (!BusyFile.Try(() => File.Move(Draft(path), path, overwrite: true)))
            {
                throw Busy(path);
            }
        }
        finally
        {
            File.Delete(Draft(path));
        }
    }

    /// <summary>False if another program holds it. Without its results file, it misleads nobody.</summary>
    public static bool Delete(string path) =>
        // Deleting a name that is too long to exist is an error.
        new[] { path, Draft(path) }
            .Where(File.Exists)
            .All(file => BusyFile.Try(() => File.Delete(file)));

    public static InputException Busy(string path) =>
        new($"{path}: another program has the checkpoint open. Close it there, and run again.");

    /// <summary>Does not keep a run from advancing it.</summary>
    private static byte[] ReadShared(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        using var bytes = new MemoryStream();
        file.CopyTo(bytes);
        return bytes.ToArray();
    }

    private static string Draft(string path) => path + ".new";

    private static string Padded(long members) => members.ToString(CultureInfo.InvariantCulture).PadLeft(19);
}
