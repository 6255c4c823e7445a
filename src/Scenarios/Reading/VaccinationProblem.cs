using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Checks;
using HepBGpu.Scenarios.Sweeps;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Reading;

/// <summary>What [vaccination] asks of an optimal schedule, and the model on which schedules are tried.</summary>
internal sealed class VaccinationProblem
{
    private static readonly string[] DoseParameters = ["_age1", "_coverage1", "_age2", "_coverage2"];

    public VaccinationProblem(Study study)
    {
        Section section = study.Root.Child("vaccination");
        (Target, Budget) = ReadGoal(section);
        double ageMax = study.Grid.AgeMax;
        Youngest = section["youngest"]?.AsNumber(0, ageMax) ?? 0;
        Oldest = Math.Min(section["oldest"]?.AsNumber(Youngest, double.MaxValue) ?? ageMax, ageMax);

        Study dosed = WithTwoDoses(study, section);
        List<Requirement> requirements = [.. dosed.Model.Requirements];
        Cost = Require(requirements, "cost", "the cost of a dose", double.PositiveInfinity);
        Efficacy = Require(requirements, "efficacy", "the efficacy", 1);
        IEnumerable<Flow> flows = dosed.Model.Flows.Where(flow =>
            flow.Kind != FlowKind.Vaccinate || dosed.IsSwept(flow.Rate)
        );
        Dosed = CheckedStudy
            .Of(dosed with { Model = dosed.Model with { Flows = [.. flows], Requirements = requirements } })
            .Study;
    }

    /// <summary>
    /// The reproduction number to reach at the least cost; null where the best within the budget is wanted.
    /// </summary>
    public double? Target { get; }

    /// <summary>The most to spend for each birth; infinite with a target.</summary>
    public double Budget { get; }

    public double Youngest { get; }
    public double Oldest { get; }

    /// <summary>
    /// The scenario with two doses for its only vaccination. Its swept parameters are the age and coverage of each.
    /// </summary>
    public Study Dosed { get; }

    /// <summary>Of one dose, by age.</summary>
    public Expr Cost { get; }

    public Expr Efficacy { get; }

    private static (double? Target, double Budget) ReadGoal(Section section) =>
        (section["target"], section["budget"]) switch
        {
            (Setting target, null) => (target.AsNumber(0, 1e9), double.PositiveInfinity),
            (null, Setting budget) => (null, budget.AsNumber(0, 1e300)),
            _ => throw (section["budget"]?.Name.Location ?? section.Location).Error(
                "[vaccination] needs either 'target' or 'budget'",
                "target = 1 asks for the cheapest schedule that brings r_control to 1; "
                    + "budget = 0.5 for the best one at that cost a birth."
            ),
        };

    private static Study WithTwoDoses(Study study, Section section)
    {
        NamePhrase[] names = Array.ConvertAll(DoseParameters, name => new NamePhrase(name, section.Location));
        IEnumerable<FlowSyntax> Dose(int first) =>
            VaccinationReader.Dose(section, study.Syntax, FlowTiming.Age, names[first], names[first + 1]);
        NamedValue Given(string key) =>
            new(
                new NamePhrase("_" + key, section.Location),
                section[key]?.AsPhrase() ?? new NumberPhrase(1, section.Location)
            );
        Overrides overrides = study.Overrides with
        {
            Flows = [.. Dose(0), .. Dose(2)],
            Parameters = [.. study.Overrides.Parameters, Given("cost"), Given("efficacy")],
            UsedElsewhere = [.. study.Overrides.UsedElsewhere, "_cost", "_efficacy"],
        };
        return study.Varying(
            new GridDesign(names, [.. names.Select((long, Func<long, double>) (_) => (1, _ => 0))]),
            overrides
        );
    }

    /// <summary>Narrows the range that the cost or the efficacy must keep to, and gives its value.</summary>
    private static Expr Require(List<Requirement> requirements, string key, string what, double most)
    {
        int index = requirements.FindIndex(requirement =>
            requirement.What.EndsWith($"'_{key}'", StringComparison.Ordinal)
        );
        Requirement narrowed = requirements[index] = requirements[index] with { What = what, Least = 0, Most = most };
        return !narrowed.Value.Has(Varies.State | Varies.Tau)
            ? narrowed.Value
            : throw narrowed.Location.Error(
                $"{what} may vary only with age",
                "Write it with 'a', parameters and numbers."
            );
    }
}
