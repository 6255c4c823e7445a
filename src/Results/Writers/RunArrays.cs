using HepBGpu.Core;

namespace HepBGpu.Results.Writers;

/// <summary>The labelled arrays of a run, whether they go to a file or to another program.</summary>
internal sealed class RunArrays
{
    private readonly IArrayWriter file;
    private readonly FileSchema schema;
    private readonly List<(string Name, double[] Values)> coordinates = [];
    private readonly long first;
    private double[] buffer = [];

    /// <summary>Declares them, for the members from one on.</summary>
    public RunArrays(IArrayWriter file, FileSchema schema, long first)
    {
        (this.file, this.schema, this.first) = (file, schema, first);
        file.DescribeOrigin(schema.Provenance);
        DeclareDimensions();
        DeclareArrays();
    }

    private delegate void CopyRow(int member, Span<double> row);

    public void WriteCoordinates() =>
        coordinates.ForEach(coordinate => file.Write<double>(coordinate.Name, 0, coordinate.Values));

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
