using HepBGpu.Core;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Results.Writers;

/// <summary>
/// Lays out a whole sweep's file as one of its shards is laid out, and copies shards into it a block at a time.
/// </summary>
internal sealed class MergedWriter : IDisposable
{
    private const int BlockValues = 1 << 19;

    private readonly Hdf5Writer file = new();
    private readonly Dictionary<Type, Array> buffers = [];

    public MergedWriter(string firstShard, long members, string device, Stream stream)
    {
        using var model = ResultFile.Open(firstShard);
        foreach (
            (string name, object value) in model.Attributes.Where(attribute =>
                attribute.Key is not (AttributeNames.Shard or AttributeNames.Device)
            )
        )
        {
            switch (value)
            {
                case string text:
                    file.Describe(name, text);
                    break;
                case int whole:
                    file.Describe(name, whole);
                    break;
                case double number:
                    file.Describe(name, number);
                    break;
                default:
                    throw Foreign(model, name);
            }
        }
        foreach (ResultArray array in model.Arrays.OrderByDescending(array => array.IsCoordinate))
        {
            Action<ResultArray, long> declare = (array.Dimensions, Type.GetTypeCode(array.Type)) switch
            {
                ([_, ..], TypeCode.Double) => Declare<double>,
                ([_, ..], TypeCode.Int64) => Declare<long>,
                ([_, ..], TypeCode.Int32) => Declare<int>,
                _ => throw Foreign(model, array.Name),
            };
            declare(array, array.IsByMember ? members : array.Rows);
        }
        file.Describe(AttributeNames.Device, device);
        file.Begin(stream);
        Copy(model, model.Arrays.Where(array => !array.IsByMember), firstRow: 0, CancellationToken.None);
    }

    public void Append(ResultFile shard, long firstRow, CancellationToken cancellation) =>
        Copy(shard, shard.Arrays.Where(array => array.IsByMember), firstRow, cancellation);

    public void Dispose() => file.Dispose();

    private static InputException Foreign(ResultFile shard, string name) =>
        new(
            $"{shard.Path}: '{Location.Printable(name)}' is not of a kind that hepb writes. "
                + "Give the shards as hepb wrote them."
        );

    private void Declare<T>(ResultArray array, long rows)
        where T : unmanaged
    {
        if (array.IsCoordinate)
        {
            file.AddDimension<T>(array.Name, rows, array.Label);
        }
        else
        {
            file.AddArray<T>(array.Name, array.Label, array.Dimensions);
        }
        foreach (
            (string name, object value) in array.Attributes.Where(attribute =>
                attribute.Key is not ("units" or "description")
            )
        )
        {
            switch (value)
            {
                case string text:
                    file.Describe(array.Name, name, text);
                    break;
                case int[] numbers:
                    file.Describe(array.Name, name, numbers);
                    break;
            }
        }
    }

    private void Copy(ResultFile shard, IEnumerable<ResultArray> arrays, long firstRow, CancellationToken cancellation)
    {
        foreach (ResultArray array in arrays)
        {
            Action<ResultFile, ResultArray, long, CancellationToken> copy = Type.GetTypeCode(array.Type) switch
            {
                TypeCode.Double => Copy<double>,
                TypeCode.Int64 => Copy<long>,
                _ => Copy<int>,
            };
            copy(shard, array, firstRow, cancellation);
        }
    }

    private void Copy<T>(ResultFile shard, ResultArray array, long firstRow, CancellationToken cancellation)
        where T : unmanaged
    {
        int block = (int)Math.Clamp(BlockValues / array.RowLength, 1, array.Rows);
        if (buffers.GetValueOrDefault(typeof(T)) is not T[] buffer || buffer.Length < block * array.RowLength)
        {
            buffers[typeof(T)] = buffer = new T[block * array.RowLength];
        }
        for (long row = 0; row < array.Rows; row += block)
        {
            cancellation.ThrowIfCancellationRequested();
            Memory<T> values = buffer.AsMemory(0, (int)Math.Min(block, array.Rows - row) * array.RowLength);
            shard.Read(array, row, values);
            file.Write(array.Name, firstRow + row, values);
        }
    }
}
