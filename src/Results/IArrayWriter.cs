using HepBGpu.Core;

namespace HepBGpu.Results;

/// <summary>Takes labelled arrays, which are all declared first and then written by rows.</summary>
internal interface IArrayWriter
{
    void Describe(string name, string value);

    void Describe(string name, int value);

    void Describe(string name, double value);

    void Describe(string array, string name, string value);

    void Describe(string array, string name, int[] values);

    void AddDimension<T>(string name, long length, Label label);

    void AddArray<T>(string name, Label label, params string[] dimensions);

    /// <summary>Writes whole rows along the first dimension.</summary>
    void Write<T>(string name, long firstRow, Memory<T> values)
        where T : unmanaged;
}
