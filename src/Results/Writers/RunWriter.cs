using HepBGpu.Core;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Results.Writers;

/// <summary>Lays out the file of a run, and streams members into it.</summary>
internal sealed class RunWriter : IDisposable
{
    private readonly Hdf5Writer file = new();
    private readonly FileSchema schema;
    private readonly List<(string Name, double[] Values)> coordinates = [];
    private readonly long first;
    private double[] buffer = [];

    /// <summary>
    /// Declares the file, for the members from one on. Nothing is written before <see cref="Begin"/>.
    /// </summary>
    public RunWriter(FileSchema schema, long first)
    {
        (this.schema, this.first) = (schema, first);
        file.DescribeOrigin(schema.Provenance);
        DeclareDimensions();
        DeclareArrays();
    }

    private delegate void CopyRow(int member, Span<double> row);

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
        coordinates.ForEach(coordinate => file.Write<double>(coordinate.Name, 0, coordinate.Values));
    }

    public void Write(IMemberRows batch)
    {
        int count = batch.Outcomes.Length;
        long firstRow = batch.First - first;
        long[] numbers = new long[count];
        for (int member = 0; member < numbers.Length; member++)
        {
            numbers[member] = batch.First + member;
        }
        file.Write<long>(DatasetNames.Member, firstRow, numbers);
        file.Write<int>(
            DatasetNames.Status,
            firstRow,
            Array.ConvertAll(batch.Outcomes, outcome => (int)outcome.Status)
        );
        WriteRows(DatasetNames.Step, 1, (member, row) => row[0] = batch.Outcomes[member].Step);
        WriteRows(DatasetNames.ErrorEstimate, 1, (member, row) => row[0] = batch.Outcomes[member].Estimate);
        if (schema.Provenance.IsSingle)
        {
            file.Write<int>(
                DatasetNames.FloatBits,
                firstRow,
                Array.ConvertAll(batch.Outcomes, outcome => outcome.Single ? 32 : 64)
            );
        }
        if (schema.Profiles.Count > 0)
        {
            WriteRows(DatasetNames.ProfileErrorEstimate, 1, (member, row) =>
                row[0] = batch.Outcomes[member].ProfileEstimate
            );
        }
        for (int index = 0; index < schema.Parameters.Count; index++)
        {
            WriteRows(schema.Parameters[index].Name, 1, (member, row) => row[0] = batch.Parameters(member)[index]);
        }
        for (int index = 0; index < schema.Series.Count; index++)
        {
            WriteRows(schema.Series[index].Name, schema.Times.Length, (member, row) =>
                batch.CopySeries(member, index, row)
            );
        }
        for (int index = 0; index < schema.Profiles.Count; index++)
        {
            WriteRows(
                DatasetNames.Profile(schema.Profiles[index].Name),
                schema.ProfileTimes.Length * schema.Ages.Length,
                (member, row) => batch.CopyProfiles(member, index, row)
            );
        }

        void WriteRows(string name, int length, CopyRow copy)
        {
            buffer = buffer.Length < count * length ? new double[count * length] : buffer;
            for (int member = 0; member < count; member++)
            {
                copy(member, buffer.AsSpan(member * length, length));
            }
            file.Write(name, firstRow, buffer.AsMemory(0, count * length));
        }
    }

    public void Dispose() => file.Dispose();

    private void DeclareDimensions()
    {
        file.DeclareMembers(schema.Members);
        Add(DatasetNames.Time, "calendar time", schema.Times);
        foreach (string dimension in schema.ProfileDimensions)
        {
            Add(dimension, Declarations.Meaning(dimension), dimension == DatasetNames.Tau ? schema.Taus : schema.Ages);
        }
        if (schema.Profiles.Count > 0)
        {
            Add(DatasetNames.ProfileTime, "calendar time of the profiles", schema.ProfileTimes);
        }

        void Add(string name, string description, IEnumerable<double> values)
        {
            coordinates.Add((name, [.. values]));
            file.AddDimension<double>(name, coordinates[^1].Values.Length, new Label("year", description));
        }
    }

    private void DeclareArrays()
    {
        file.DeclareStatus();
        file.AddArray<double>(DatasetNames.Step, new Label("year", "time step of the solution"), DatasetNames.Member);
        file.AddArray<double>(
            DatasetNames.ErrorEstimate,
            new Label("1", "largest error of any series over time, as a share of that series' peak"),
            DatasetNames.Member
        );
        if (schema.Provenance.IsSingle)
        {
            file.AddArray<int>(
                DatasetNames.FloatBits,
                new Label("bit", "32, or 64 where the tolerance needed it"),
                DatasetNames.Member
            );
        }
        if (schema.Profiles.Count > 0)
        {
            file.AddArray<double>(
                DatasetNames.ProfileErrorEstimate,
                new Label("1", "largest error of any profile, as a share of its compartment's peak"),
                DatasetNames.Member
            );
        }
        foreach (Quantity parameter in schema.Parameters)
        {
            file.AddArray<double>(parameter.Name, parameter.Label, DatasetNames.Member);
        }
        foreach (Quantity series in schema.Series)
        {
            file.AddArray<double>(series.Name, series.Label, DatasetNames.Member, DatasetNames.Time);
        }
        foreach (Quantity compartment in schema.Profiles)
        {
            file.AddArray<double>(
                DatasetNames.Profile(compartment.Name),
                compartment.Label,
                DatasetNames.Member,
                DatasetNames.ProfileTime,
                compartment.Dimension
            );
        }
    }
}
