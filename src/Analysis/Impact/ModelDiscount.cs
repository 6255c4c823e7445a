using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios;

namespace HepBGpu.Analysis.Impact;

/// <summary>
/// A comparison discounts a death's DALYs back from its date. Only the model knows the years that it loses, so the rate
/// is handed to the model's parameter <c>discount</c>.
/// </summary>
/// <param name="Studies">The scenarios, with that parameter set.</param>
/// <param name="IsSet">Whether all of them now have the comparison's rate.</param>
/// <param name="Note">How years of life lost are discounted, if there is anything to say.</param>
/// <param name="Warning">Set where a scenario keeps a rate that is not the comparison's.</param>
internal sealed record ModelDiscount(Study[] Studies, bool IsSet, string? Note, string? Warning)
{
    public const string Name = "discount";

    /// <param name="studies">The baseline and the policies.</param>
    /// <param name="rate">A share a year. Null changes no scenario.</param>
    public static ModelDiscount Apply(IReadOnlyList<Study> studies, double? rate)
    {
        Study[] changed = [.. studies.Select(study => rate is double given ? WithRate(study, given) : study)];
        Study[] declaring = Array.FindAll(changed, study => Declared(study) is not null);
        Study? lacking = Array.Find(changed, study => Declared(study) is null);
        Study? other = Array.Find(declaring, study => ValueOf(study) != (rate ?? 0));
        if (other is null)
        {
            return new ModelDiscount(
                changed,
                rate is not null && lacking is null,
                rate is not > 0 ? null
                    : lacking is null
                        ? $"The model's parameter '{Name}' is set to {Numbers.Show(rate.Value)} in every scenario, "
                            + "for the years of life that a death loses."
                    : $"Years of life lost are discounted only to the death in {lacking.Source.Name}, "
                        + $"whose model has no parameter '{Name}'.",
                rate > 0 && lacking is not null && declaring.Length > 0
                    ? $"'{Name}' is set to {Numbers.Show(rate.Value)} in {declaring[0].Source.Name}, but "
                        + $"{lacking.Source.Name} has no such parameter, so their DALYs may not be comparable."
                    : null
            );
        }
        if (rate is not null && Array.Find(declaring, study => Describe(study) != Describe(other)) is Study unlike)
        {
            throw Place(other)
                .Error(
                    $"'{Name}' is {Describe(other)} in {other.Source.Name} and {Describe(unlike)} in "
                        + $"{unlike.Source.Name}, so their DALYs cannot be compared",
                    "Remove it from the scenarios, and --discount sets it in all of them."
                );
        }
        string warning =
            $"'{Name}' is {Describe(other)} in {other.Source.Name}, and stays so, although costs and DALYs are "
            + (rate is double used ? $"discounted by {Numbers.Show(used)}. " : "not discounted. ")
            + (rate is null ? "Give --discount." : "Remove it there, and --discount sets it.");
        return new ModelDiscount(changed, false, null, warning);
    }

    private static Study WithRate(Study study, double rate)
    {
        if (Declared(study) is not Definition declared || IsSwept(study) || ValueOf(study) == rate)
        {
            return study;
        }

        // `hepb new` writes out every default, so a file that repeats this one has chosen nothing.
        bool isChosen =
            Written(study) is NamedValue written
            && (
                (written.Value as NumberPhrase)?.Value is not double value
                || value != (declared.Value as NumberPhrase)?.Value
                || Study.IsFromCommandLine(written.Name)
            );
        var setting = new NamedValue(declared.Name, new NumberPhrase(rate, declared.Value.Location));
        return isChosen
            ? study
            : study.Varying(
                study.Design,
                study.Overrides with
                {
                    Parameters = [.. study.Overrides.Parameters.Where(one => one.Name.Name != Name), setting],
                }
            );
    }

    private static Definition? Declared(Study study) =>
        study.Syntax.Parameters.FirstOrDefault(parameter => parameter.Name.Name == Name);

    private static NamedValue? Written(Study study) =>
        study.Overrides.Parameters.LastOrDefault(parameter => parameter.Name.Name == Name);

    private static bool IsSwept(Study study) => study.Design.Names.Any(swept => swept.Name == Name);

    /// <summary>NaN unless it is one number for all members.</summary>
    private static double ValueOf(Study study) =>
        study.Model.Parameters.FirstOrDefault(parameter => parameter.Name == Name)?.Value ?? double.NaN;

    private static Location Place(Study study) => (Written(study)?.Name ?? Declared(study)!.Name).Location;

    private static string Describe(Study study) =>
        IsSwept(study) ? "swept"
        : double.IsNaN(ValueOf(study)) ? $"'{study.WrittenValue(Name) ?? "a formula"}'"
        : Numbers.Show(ValueOf(study));
}
