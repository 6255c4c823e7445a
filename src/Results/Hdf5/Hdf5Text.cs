using System.Collections;
using System.Runtime.CompilerServices;
using PureHDF;

namespace HepBGpu.Results.Hdf5;

/// <summary>
/// Makes string attributes of two kinds in one file. HDF5 knows a dimension scale by a string of exactly 16 bytes,
/// while descriptions and scenarios need any length, and PureHDF has one length option for all. It reads that option
/// just after it enumerates an attribute's data, so each attribute here sets the option as it is enumerated.
/// </summary>
internal sealed class Hdf5Text
{
    private H5WriteOptions? options;

    /// <summary>The options with which the file must be written.</summary>
    public H5WriteOptions Options(int heapBytes) =>
        options = new(MinimumGlobalHeapCollectionSize: heapBytes, PreferCompactDatasetLayout: false);

    public H5Attribute Variable(string text) => Attribute(text, 0);

    public H5Attribute Fixed(string text) => Attribute(text, text.Length + 1);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "set_" + nameof(H5WriteOptions.DefaultStringLength))]
    private static extern void SetStringLength(H5WriteOptions options, int length);

    private H5Attribute Attribute(string text, int length) =>
        new(new Announced<string>(text, () => SetStringLength(options!, length)), dimensions: []);

    private sealed class Announced<T>(T value, Action announce) : IEnumerable<T>
    {
        public IEnumerator<T> GetEnumerator()
        {
            announce();
            yield return value;
        }

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
