using System.Text.Json;

namespace HepBGpu.Cli.Serving;

/// <summary>A client's message. A key that is null counts as absent.</summary>
internal sealed record Request(JsonElement Fields, double[] Numbers)
{
    public string? Text(string key) => Find(key)?.GetString();

    public long? Whole(string key) => Find(key)?.GetInt64();

    public bool Flag(string key) => Find(key)?.GetBoolean() ?? false;

    public string[]? List(string key) => Find(key)?.EnumerateArray().Select(item => item.GetString()!).ToArray();

    public Dictionary<string, string>? Texts(string key) =>
        Find(key)?.EnumerateObject().ToDictionary(entry => entry.Name, entry => entry.Value.GetString()!);

    private JsonElement? Find(string key) =>
        Fields.TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;
}
