using HepBGpu.Core;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Results.Writers;

/// <summary>Lays out the file of a run, and streams members into it.</summary>
internal sealed class RunWriter : IDisposable
{
    private readonly Hdf5Writer file = new();
    private readonly RunArrays arrays;

    /// <summary>
    /// Declares the file, for the members from one on. Nothing is written before <see cref="Begin"/>.
    /// </summary>
    public RunWriter(FileSchema schema, long first) => arrays = new RunArrays(file, schema, first);

    /// <inheritdoc cref="Hdf5Writer.Layout"/>
    public string Layout => file.Layout;

    /// <summary>
    /// Writes a tiny file in memory. PureHDF is compiled at its first use, which a spare core can get over with.
    /// </summary>
    public static void Prepare()
    {
        using var stream = new MemoryStream();
        using var file = new Hdf5Writer();
        var label = new Label("1", "");
        file.Describe(nameof(Double), 1.0);
        file.Describe(nameof(Int32), 1);
        file.AddDimension<long>(DatasetNames.Member, 1, label);
        file.AddArray<int>(DatasetNames.Status, label, DatasetNames.Member);
        file.Describe(DatasetNames.Status, nameof(Int32), new int[1]);
        file.AddArray<double>(DatasetNames.Step, label, DatasetNames.Member);
        file.Begin(stream);
        file.Write<long>(DatasetNames.Member, 0, new long[1]);
        file.Write<int>(DatasetNames.Status, 0, new int[1]);
        file.Write<double>(DatasetNames.Step, 0, new double[1]);
    }

    /// <summary>About how large a file of so many members will be.</summary>
    public static long Bytes(FileSchema schema, long members)
    {
        long series = (long)schema.Series.Count * schema.Times.Length;
        long profiles = (long)schema.Profiles.Count * schema.ProfileTimes.Length * schema.Ages.Length;
        long member = (series + profiles + schema.Parameters.Count + 3) * sizeof(double) + sizeof(int);
        return member * members + schema.Provenance.ScenarioText.Length + schema.Provenance.ModelText.Length + 8192;
    }

    /// <summary>
    /// Writes all but the members. Those that the stream already holds, from a file of the same layout, are kept.
    /// </summary>
    public void Begin(Stream stream, string device)
    {
        file.Describe(AttributeNames.Device, device);
        file.Begin(stream);
        arrays.WriteCoordinates();
    }

    public void Write(IMemberRows batch) => arrays.Write(batch);

    public void Dispose() => file.Dispose();
}
