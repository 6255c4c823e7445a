using HepBGpu.Models.Binding;
using HepBGpu.Scenarios;

namespace HepBGpu.Analysis.Projections;

/// <summary>One of the model's costs.</summary>
/// <param name="Name">The parameter.</param>
/// <param name="Meaning">What it pays for.</param>
/// <param name="Value">With its unit.</param>
/// <param name="IsAssumed">Whether it is the model's default, and not the user's.</param>
internal sealed record UnitCost(string Name, string Meaning, string Value, bool IsAssumed)
{
    public static UnitCost[] Of(Study study) =>
        [
            .. study
                .Syntax.Parameters.Where(parameter => parameter.Label.Unit.StartsWith("USD", StringComparison.Ordinal))
                .Select(parameter =>
                {
                    string name = parameter.Name.Name;
                    NumericParameter? number = study.Model.Parameters.FirstOrDefault(one => one.Name == name);
                    return new UnitCost(
                        name,
                        parameter.Label.Description.Replace(" (assumed)", "", StringComparison.Ordinal),
                        $"{(number is null ? study.WrittenValue(name) : Core.Numbers.Show(number.Value))} "
                            + $"{parameter.Label.Unit}",
                        study.WrittenValue(name) is null
                    );
                }),
        ];
}
