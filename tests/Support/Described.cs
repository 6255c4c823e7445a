using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Coefficients;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Tests.Support;

/// <summary>Reads one table's description, as it would stand under [parameters].</summary>
internal static class Described
{
    public static Phrase Phrase(this Sandbox box, string keys) =>
        ParameterReader.Read(
            new TomlReader(new SourceText("s.toml", $"x = {{ {keys} }}")).Read()["x"]!,
            new InputFiles(new SearchPath(box.Folder, null)) { Warn = box.Warnings.Add },
            _ => 100
        );

    public static Lookup Table(this Sandbox box, string keys) => ((TablePhrase)box.Phrase(keys)).Build([], []);

    public static Lookup Table(this Sandbox box, string text, string keys)
    {
        box.Write("t.csv", text);
        return box.Table($"file = \"t.csv\", {keys}");
    }

    public static void Has(this Lookup table, params (double Age, double Year, double Value)[] points) =>
        Assert.All(points, point => Assert.Equal(point.Value, table.At(point.Age, point.Year), 1e-9));

    public static void Refused(Func<object> read, params string[] parts)
    {
        string message = Assert.Throws<InputException>(read).Message;
        Assert.All(parts, part => Assert.Contains(part, message));
    }
}
