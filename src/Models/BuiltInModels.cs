using HepBGpu.Core;

namespace HepBGpu.Models;

/// <summary>The model files that ship inside the program.</summary>
internal static class BuiltInModels
{
    public const string Extension = ".hepb";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(BuiltInModels)
            .Assembly.GetManifestResourceNames()
            .Select(name => name[..^Extension.Length])
            .Order(StringComparer.Ordinal),
    ];

    public static SourceText? Find(string name)
    {
        if (!Names.Contains(name))
        {
            return null;
        }
        using var reader = new StreamReader(
            typeof(BuiltInModels).Assembly.GetManifestResourceStream(name + Extension)!
        );
        return TextFile.FromString($"{name} (built in)", reader.ReadToEnd(), "model");
    }
}
