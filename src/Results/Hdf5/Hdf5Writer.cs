using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using HepBGpu.Core;
using PureHDF;
using PureHDF.Selections;

namespace HepBGpu.Results.Hdf5;

/// <summary>
/// A flat HDF5 file of labelled arrays that are declared first, then streamed in by rows. The same declarations put
/// every row in the same place, so an unfinished file can be declared again and filled further.
/// </summary>
internal sealed class Hdf5Writer : IArrayWriter, IDisposable
{
    // Strings and lists of dimensions go in one heap, which follows the first array and its header. Each item has a
    // header and padding.
    private const int HeapItemBytes = 32,
        SpareHeapBytes = 4096,
        SuperblockBytes = 48,
        LongestArrayHeader = 2048;

    /// <summary>
    /// At three bytes a character, one such remark and the program's version fit the spare part of the heap.
    /// </summary>
    private const int LongestRemark = 1200;

    /// <summary>
    /// The attributes that a resumed run may change, so they do not count towards the layout. Long ones are cut.
    /// </summary>
    private static readonly string[] Remarks = [AttributeNames.ProgramVersion, AttributeNames.Device];

    private readonly H5File file = [];
    private readonly Hdf5Text text = new();
    private readonly Dictionary<string, (H5Dataset Dataset, ulong[] Shape)> arrays = [];
    private readonly Dictionary<string, long> origins = [];
    private readonly List<ScaleUse> uses = [];
    private readonly StringBuilder declared = new($"PureHDF {typeof(H5File).Assembly.GetName().Version}\n");
    private int heapBytes = SpareHeapBytes;
    private long? firstArrayEnd;
    private H5NativeWriter? writer;
    private Stream? stream;

    /// <summary>A digest of all that decides where the rows lie.</summary>
    public string Layout => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{declared}{heapBytes}")));

    public void Describe(string name, string value)
    {
        if (Remarks.Contains(name))
        {
            file.Attributes[name] = text.Variable(
                value.Length > LongestRemark ? value[..LongestRemark] + "..." : value
            );
        }
        else
        {
            Attach(file, name, Variable(value), "text");
        }
    }

    public void Describe(string name, int value) => Attach(file, name, value, "int");

    public void Describe(string name, double value) => Attach(file, name, value, "double");

    public void Describe(string array, string name, string value) =>
        Attach(arrays[array].Dataset, name, Variable(value), "text");

    public void Describe(string array, string name, int[] values) =>
        Attach(arrays[array].Dataset, name, values, $"int {values.Length}");

    public void AddDimension<T>(string name, long length, Label label)
    {
        H5Dataset dataset = Add<T>(name, [(ulong)length], label);
        Attach(dataset, "CLASS", text.Fixed("DIMENSION_SCALE"), "fixed");
        Attach(dataset, "NAME", text.Fixed(name), "fixed");
    }

    public void AddArray<T>(string name, Label label, params string[] dimensions)
    {
        H5Dataset dataset = Add<T>(name, Array.ConvertAll(dimensions, dimension => arrays[dimension].Shape[0]), label);
        Attach(
            dataset,
            "DIMENSION_LIST",
            Array.ConvertAll(dimensions, dimension => new[] { new H5ObjectReference(arrays[dimension].Dataset) }),
            "references"
        );
        heapBytes += dimensions.Length * HeapItemBytes;
        uses.AddRange(dimensions.Select((scale, index) => new ScaleUse(scale, name, index)));
    }

    /// <summary>Writes the declarations. The stream stays the caller's.</summary>
    public void Begin(Stream stream)
    {
        int heap = (heapBytes + 7) / 8 * 8;
        ClearHeap(stream, heap);
        this.stream = stream;
        writer = file.BeginWrite(stream, text.Options(heap));
    }

    /// <summary>
    /// Writes whole rows along the first dimension. PureHDF takes microseconds for each, so it is given only an array's
    /// first, which shows where the array lies; the rest follow it in the stream.
    /// </summary>
    public void Write<T>(string name, long firstRow, Memory<T> values)
        where T : unmanaged
    {
        (H5Dataset dataset, ulong[] shape) = arrays[name];
        int length = (int)shape.Skip(1).Aggregate(1UL, (product, each) => product * each);
        long rowBytes = (long)length * Unsafe.SizeOf<T>();
        if (values.IsEmpty)
        {
            return;
        }
        if (!origins.TryGetValue(name, out long origin))
        {
            ulong[] starts = new ulong[shape.Length];
            starts[0] = (ulong)firstRow;
            writer!.Write(
                (H5Dataset<Memory<T>>)dataset,
                values[..length],
                fileSelection: new HyperslabSelection(shape.Length, starts, [1, .. shape[1..]])
            );
            origins[name] = origin = stream!.Position - (firstRow + 1) * rowBytes;
        }
        stream!.Position = origin + firstRow * rowBytes;
        stream.Write(MemoryMarshal.AsBytes(values.Span));
    }

    /// <summary>Only this makes the stream an HDF5 file.</summary>
    public void Dispose()
    {
        if (writer is H5NativeWriter open)
        {
            writer = null;
            open.Dispose();
            ReferenceLists.Append(stream!, uses);
        }
    }

    private H5Dataset<Memory<T>> Add<T>(string name, ulong[] shape, Label label)
    {
        var dataset = new H5Dataset<Memory<T>>(shape);
        firstArrayEnd ??= SuperblockBytes + Unsafe.SizeOf<T>() * (long)shape[0];
        declared.AppendJoin(' ', name, typeof(T).Name, string.Join('x', shape)).Append('\n');
        Attach(dataset, "units", Variable(label.Unit), "text");
        Attach(dataset, "description", Variable(label.DescriptionOr(name)), "text");
        file[name] = dataset;
        arrays[name] = (dataset, shape);
        return dataset;
    }

    /// <summary>
    /// PureHDF skips the bytes of a heap that should be zero, where an earlier remark may have left others.
    /// </summary>
    private void ClearHeap(Stream stream, int heap)
    {
        byte[] header = [.. "GCOL"u8, 1, 0, 0, 0, .. BitConverter.GetBytes((long)heap)];
        byte[] nearby = new byte[LongestArrayHeader];
        stream.Position = firstArrayEnd ?? 0;
        if (
            nearby.AsSpan(0, stream.ReadAtLeast(nearby, nearby.Length, throwOnEndOfStream: false)).IndexOf(header)
            is >= 0
                and int offset
        )
        {
            stream.Position = (firstArrayEnd ?? 0) + offset + header.Length;
            stream.Write(new byte[heap - header.Length]);
        }
        stream.Position = 0;
    }

    private H5Attribute Variable(string value)
    {
        heapBytes += Encoding.UTF8.GetByteCount(value) + HeapItemBytes;
        return text.Variable(value);
    }

    private void Attach(H5Object owner, string name, object value, string kind)
    {
        declared.AppendJoin(' ', name, kind).Append('\n');
        owner.Attributes[name] = value;
    }
}
