using System.Buffers.Binary;
using HepBGpu.Core;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace HepBGpu.Results.Hdf5;

/// <summary>
/// Reads a results file a block of rows at a time, so that its size does not matter. Not for several threads.
/// </summary>
internal sealed class ResultFile : IDisposable
{
    // What HDF5 keeps for its own bookkeeping of dimensions.
    private static readonly string[] Structural = ["CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST"];

    private readonly NativeFile file;
    private readonly Dictionary<string, IH5Dataset> datasets;

    private ResultFile(string path, NativeFile file)
    {
        (Path, this.file, Attributes) = (path, file, AttributesOf(file));
        if (
            Attributes.GetValueOrDefault(AttributeNames.FormatVersion) is not int version
            || !file.LinkExists(DatasetNames.Member)
            || !file.LinkExists(DatasetNames.Status)
        )
        {
            throw new InputException(
                $"{path}: this HDF5 file is not one of hepb's results. Give a file that `hepb run` wrote."
            );
        }
        if (version > ResultFormat.Version)
        {
            throw new InputException(
                $"{path}: the file has format {version}, and this hepb reads up to {ResultFormat.Version}. "
                    + $"Install hepb {Location.Printable(Text(AttributeNames.ProgramVersion) ?? "")} or later."
            );
        }
        datasets = file.Children().OfType<IH5Dataset>().ToDictionary(dataset => dataset.Name);
        Arrays = [.. datasets.Values.Select(Describe)];
    }

    public string Path { get; }

    /// <summary>
    /// The file's own attributes, each a string, an int, a long, a double or an array of one of those numbers.
    /// </summary>
    public IReadOnlyDictionary<string, object> Attributes { get; }

    /// <summary>Every dataset, coordinates included, in the order of writing.</summary>
    public IReadOnlyList<ResultArray> Arrays { get; }

    /// <summary>Rows along <c>member</c>. That dataset holds their numbers, which need not start at zero.</summary>
    public long Members => this[DatasetNames.Member].Rows;

    public ResultArray this[string name] =>
        Find(name)
        ?? throw new InputException(
            Location.Printable(
                $"{Path}: the file has no '{name}'. {Spelling.Suggest(name, Arrays.Select(array => array.Name))}"
            )
        );

    public static ResultFile Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{path}: {(Directory.Exists(path) ? "this is a folder" : "no such file")}. "
                    + "Give a results file, which `hepb run SCENARIO -o OUT.h5` writes."
            );
        }
        FileStream? stream = null;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read);
            CheckSuperblock(path, stream);
            return new ResultFile(path, H5File.Open(stream));
        }
        catch (Exception fault)
        {
            stream?.Dispose();
            throw fault as InputException
                ?? (
                    stream is null
                        ? new InputException($"{path}: cannot open the file: {fault.Message}")
                        : Damaged(path, fault)
                );
        }
    }

    public ResultArray? Find(string name) => Arrays.FirstOrDefault(array => array.Name == name);

    public string? Text(string attribute) => Attributes.GetValueOrDefault(attribute) as string;

    /// <summary>
    /// Fills <paramref name="values"/> with whole rows along the first dimension. T is the array's own type.
    /// </summary>
    public void Read<T>(ResultArray array, long firstRow, Memory<T> values)
    {
        if (values.IsEmpty)
        {
            return;
        }
        ulong[] starts = new ulong[array.Shape.Length];
        ulong[] block = Array.ConvertAll(array.Shape, length => (ulong)length);
        (starts[0], block[0]) = ((ulong)firstRow, (ulong)(values.Length / array.RowLength));
        try
        {
            ((NativeDataset)datasets[array.Name]).Read(
                default,
                values,
                new HyperslabSelection(starts.Length, starts, block),
                memoryDims: [(ulong)values.Length]
            );
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            throw Damaged(Path, fault);
        }
    }

    /// <summary>Whole rows of an array of any type of number, as doubles.</summary>
    public void ReadNumbers(ResultArray array, long firstRow, Memory<double> values)
    {
        if (array.Type == typeof(double))
        {
            Read(array, firstRow, values);
        }
        else if (array.Type == typeof(int))
        {
            Widen<int>(number => number);
        }
        else if (array.Type == typeof(long))
        {
            Widen<long>(number => number);
        }
        else
        {
            throw new InputException(
                Location.Printable(
                    $"{Path}: '{array.Name}' does not hold numbers of a type that hepb writes. "
                        + "Give the file as hepb wrote it."
                )
            );
        }

        void Widen<T>(Converter<T, double> convert)
        {
            var narrow = new T[values.Length];
            Read<T>(array, firstRow, narrow);
            Array.ConvertAll(narrow, convert).CopyTo(values);
        }
    }

    /// <summary>All of a small array, such as a coordinate.</summary>
    public double[] Numbers(string name)
    {
        ResultArray array = this[name];
        double[] values = new double[array.Rows * array.RowLength];
        ReadNumbers(array, 0, values);
        return values;
    }

    public void Dispose() => file.Dispose();

    private static InputException Damaged(string path, Exception fault) =>
        new(
            $"{path}: the file is damaged "
                + $"({Location.Printable(fault.GetBaseException().Message).TrimEnd('.')}). "
                + "Copy it again, or repeat the run."
        );

    /// <summary>The superblock starts with a signature and says where the file should end.</summary>
    private static void CheckSuperblock(string path, FileStream stream)
    {
        Span<byte> head = stackalloc byte[52];
        int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        if (!head.StartsWith<byte>([0x89, .. "HDF\r\n\x1a\n"u8]))
        {
            throw new InputException(
                $"{path}: this is {(length == 0 ? "empty" : "not an HDF5 file")}. "
                    + "Give a results file, which `hepb run SCENARIO -o OUT.h5` writes."
            );
        }
        long end = BinaryPrimitives.ReadInt64LittleEndian(
            head[
                (
                    head[8] switch
                    {
                        0 => 40,
                        1 => 44,
                        _ => 28,
                    }
                )..
            ]
        );
        if (length < head.Length || stream.Length < end)
        {
            throw new InputException(
                $"{path}: the file is cut short, at {stream.Length} "
                    + $"bytes{(length < head.Length ? "" : $" of {end}")}. Copy it again, or repeat the run."
            );
        }
        stream.Position = 0;
    }

    private static Type? TypeOf(IH5DataType type) =>
        (type.Class, type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 8) => typeof(double),
            (H5DataTypeClass.FixedPoint, 4) => typeof(int),
            (H5DataTypeClass.FixedPoint, 8) => typeof(long),
            _ => null,
        };

    private static Dictionary<string, object> AttributesOf(IH5Object owner) =>
        owner
            .Attributes()
            .Where(attribute => !Structural.Contains(attribute.Name))
            .Select(attribute => (attribute.Name, Value: ValueOf(attribute)))
            .Where(attribute => attribute.Value is not null)
            .ToDictionary(attribute => attribute.Name, attribute => attribute.Value!);

    private static object? ValueOf(IH5Attribute attribute)
    {
        bool isText = attribute.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength;
        return Type.GetTypeCode(TypeOf(attribute.Type)) switch
        {
            TypeCode.Int32 => OneOrAll<int>(),
            TypeCode.Int64 => OneOrAll<long>(),
            TypeCode.Double => OneOrAll<double>(),
            _ when isText && attribute.Space.Rank == 0 => attribute.Read<string>(),
            _ => null,
        };

        object OneOrAll<T>()
            where T : struct => attribute.Space.Rank == 0 ? attribute.Read<T>() : attribute.Read<T[]>();
    }

    private ResultArray Describe(IH5Dataset dataset)
    {
        Dictionary<string, object> attributes = AttributesOf(dataset);

        var label = new Label(
            attributes.GetValueOrDefault("units") as string ?? "1",
            attributes.GetValueOrDefault("description") as string ?? ""
        );
        return new ResultArray(
            dataset.Name,
            Array.ConvertAll(dataset.Space.Dimensions, length => (long)length),
            TypeOf(dataset.Type),
            label,
            DimensionsOf(dataset),
            attributes
        );
    }

    private string[] DimensionsOf(IH5Dataset dataset)
    {
        if (dataset.AttributeExists("DIMENSION_LIST"))
        {
            return Array.ConvertAll(dataset.Attribute("DIMENSION_LIST").Read<NativeObjectReference1[][]>(), scales =>
                file.Get(scales[0]).Name
            );
        }
        bool isCoordinate = dataset.AttributeExists("CLASS");
        return isCoordinate ? [dataset.Name] : [];
    }
}
