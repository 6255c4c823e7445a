using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Coefficients;

/// <summary>Reads the values under [parameters] and [initial]; docs/tables.md is the reference for tables.</summary>
internal static class ParameterReader
{
    public static Phrase Read(Setting setting, InputFiles files, Func<Axis, double> lengthOf) =>
        setting.Value switch
        {
            Section spec when spec["matrix"] is not null => ContactMatrixReader.Read(spec, files),
            Section spec when spec["residual"] is not null => MigrationResidual.Read(spec),
            Section spec when spec.Settings.Any(key => key.Key is "file" or "value" or "age" or "tau" or "year") =>
                CoefficientReader.Read(spec, files, lengthOf),
            _ => setting.AsPhrase(),
        };

    /// <summary>
    /// The names that a replaced value used, without reading any file. It has no effect, so it need not be valid.
    /// </summary>
    public static IEnumerable<string> NamesIn(Setting setting) =>
        setting.Value switch
        {
            string text => NamesIn(setting, text),
            Section spec when spec["residual"] is not null => spec.Settings.SelectMany(NamesIn),
            _ => [],
        };

    private static IEnumerable<string> NamesIn(Setting setting, string text)
    {
        try
        {
            return setting.AsPhrase().Names();
        }
        catch (InputException)
        {
            return string.Concat(text.Select(letter => char.IsLetterOrDigit(letter) || letter == '_' ? letter : ' '))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }
    }
}
