using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using HepBGpu.Core;
using HepBGpu.Results;

namespace HepBGpu.Cli.Serving;

/// <summary>Sends what a results file would hold: "arrays" declares them, and each "rows" fills some.</summary>
internal sealed class ArraySender(Channel channel) : IArrayWriter
{
    private readonly JsonObject arrays = [];
    private readonly JsonObject attributes = [];
    private bool hasBegun;

    public void Describe(string name, string value) => attributes[name] = value;

    public void Describe(string name, int value) => attributes[name] = value;

    public void Describe(string name, double value) => attributes[name] = value;

    public void Describe(string array, string name, string value) => arrays[array]!["attributes"]![name] = value;

    public void Describe(string array, string name, int[] values) =>
        arrays[array]!["attributes"]![name] = new JsonArray(Array.ConvertAll(values, JsonNode? (value) => value));

    public void AddDimension<T>(string name, long length, Label label)
    {
        AddArray<T>(name, label, name);
        arrays[name]!["length"] = length;
    }

    public void AddArray<T>(string name, Label label, params string[] dimensions) =>
        arrays[name] = new JsonObject
        {
            ["type"] = typeof(T).Name,
            ["dimensions"] = new JsonArray(Array.ConvertAll(dimensions, JsonNode? (dimension) => dimension)),
            ["attributes"] = new JsonObject { ["units"] = label.Unit, ["description"] = label.DescriptionOr(name) },
        };

    public void Write<T>(string name, long firstRow, Memory<T> values)
        where T : unmanaged
    {
        if (!hasBegun)
        {
            hasBegun = true;
            channel.Queue(new JsonObject { ["arrays"] = arrays }, []);
        }
        channel.Queue(new JsonObject { ["rows"] = name, ["first"] = firstRow }, MemoryMarshal.AsBytes(values.Span));
    }

    /// <summary>The file's own attributes come last, since the device may change during a run.</summary>
    public void Finish() => channel.Queue(new JsonObject { ["attributes"] = attributes }, []);
}
