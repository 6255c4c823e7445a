using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Scenarios.Checks;

/// <summary>
/// A study whose values keep to their ranges at every age and time: rates not negative, probabilities in [0, 1], all
/// finite.
/// </summary>
internal sealed class CheckedStudy
{
    /// <summary>Members past this many are checked as they run, so that a huge sweep starts promptly.</summary>
    public const int MembersCheckedFirst = 1 << 20;

    private const string NotFiniteMend =
        "Look for a division by zero, or a logarithm, root or power of a negative number.";
    private const double Rounding = 1e-12;
    private const double SomeInfection = 1e-3;

    private readonly List<Check> checks = [];

    /// <summary>
    /// The ranges of the members that were checked first, and the checks that bounds could not settle for them.
    /// </summary>
    private Interval[] ranges = [];
    private List<Check> unsettled = [];

    private CheckedStudy(Study study)
    {
        Study = study;
        HashSet<Bounded> seen = [];
        Interval[] fixedValues = Array.ConvertAll(study.NewParameters(), value => new Interval(value, value));
        foreach (Requirement requirement in study.Model.Requirements)
        {
            // What depends on the state is tested where all is zero; a force of infection, also with a little
            // infection.
            int leaves = Expr.Walk([requirement.Value], IsState).Count(IsState);
            foreach (double state in requirement.HoldsAtAnyState && leaves == 1 ? (double[])[0, SomeInfection] : [0])
            {
                Expr withoutState = study.Model.Algebra.Rewrite(requirement.Value, node =>
                    IsState(node) ? study.Model.Algebra.Number(state) : null
                );
                if (seen.Add(new Bounded(withoutState, requirement.Least, requirement.Most)))
                {
                    checks.AddRange(
                        CrossSection
                            .Of(study, withoutState)
                            .Where(line => study.IsSwept(line.Value) || !IsSure(requirement, line.Value, fixedValues))
                            .Select(line => new Check(requirement, line, new Extremes(study, line.Value), leaves > 0))
                    );
                }
            }
        }

        static bool IsState(Expr node) =>
            node.Op is Op.Compartment or Op.Integral or Op.AtPartner or Op.OverPartners or Op.OverTau;
    }

    public Study Study { get; }

    /// <summary>Throws for the first fault of the model or of a member.</summary>
    public static CheckedStudy Of(Study study)
    {
        var result = new CheckedStudy(study);
        result.RefuseFaults(study);
        return result;
    }

    /// <summary>False for a member that is out of range, and too far into the sweep to have been refused.</summary>
    public bool Allows(long member, double[] parameters) => member < MembersCheckedFirst || Failed(parameters) is null;

    /// <summary>Whether bounds alone show that a value keeps to its range, so that it need not be sampled.</summary>
    private bool IsSure(Requirement requirement, Expr value, Interval[] parameters) =>
        Interval.Of(value, parameters, Study.Grid) is var bounds
        && bounds.Low >= requirement.Least
        && bounds.High <= requirement.Most;

    private void RefuseFaults(Study study)
    {
        double[] parameters = study.NewParameters();
        if (checks.Find(check => !check.Extremes.IsSwept && check.Fault(parameters) is not null) is Check common)
        {
            throw Describe(common, parameters, "");
        }
        checks.RemoveAll(check => !check.Extremes.IsSwept);

        ranges = Array.ConvertAll(parameters, value =>
            double.IsNaN(value)
                ? new Interval(double.PositiveInfinity, double.NegativeInfinity)
                : new Interval(value, value)
        );
        foreach (double[] row in study.Design.Rows(0).Take(checks.Count == 0 ? 0 : MembersCheckedFirst))
        {
            for (int index = 0; index < row.Length; index++)
            {
                ranges[index] = ranges[index].With(row[index]);
            }
        }
        unsettled = checks.FindAll(check => !IsSure(check.Requirement, check.WithoutState, ranges));

        long member = 0;
        foreach (double[] row in study.Design.Rows(0).Take(unsettled.Count == 0 ? 0 : MembersCheckedFirst))
        {
            row.CopyTo(parameters, 0);
            if (Failed(parameters) is Check own)
            {
                IEnumerable<string> values = Expr.Walk([own.WithoutState])
                    .Where(node => node.Op == Op.Parameter && node.Index < row.Length)
                    .Select(node => $"{study.Design.Names[node.Index].Name} = {Numbers.Show(row[node.Index])}");
                throw Describe(
                    own,
                    parameters,
                    $", for {study.Design.Origin(member)} with {string.Join(", ", values)}"
                );
            }
            member++;
        }
    }

    private static InputException Describe(Check check, double[] parameters, string member)
    {
        (Requirement requirement, Expr value) = (check.Requirement, check.WithoutState);
        Sample fault = check.Fault(parameters)!.Value;
        string place =
            check.Line.Describe(fault.Position) + (value.Has(Varies.Time) ? $" at t = {Numbers.Show(fault.Time)}" : "");
        (string problem, string mend) = fault.Value switch
        {
            double.NaN => ("is NaN", NotFiniteMend),
            double.PositiveInfinity or double.NegativeInfinity => ("is infinite", NotFiniteMend),
            _ when requirement.Mend is string own => ($"is out of range ({Numbers.Show(fault.Value)})", own),
            _ when requirement.Most == 1 => (
                $"is {Numbers.Show(fault.Value)}, outside [0, 1]",
                "Give a share, not a percentage, and keep it from 0 to 1."
            ),
            _ => (
                $"is negative ({Numbers.Show(fault.Value)})",
                "Keep it at zero or above; max(0, ...) cuts a formula off there."
            ),
        };
        return requirement.Location.Error(
            $"{requirement.What} {problem}{place}{member}",
            member.Length == 0 ? mend : $"{mend} Or narrow the sweep."
        );
    }

    private Check? Failed(double[] parameters)
    {
        bool isWithin = true;
        for (int index = 0; index < ranges.Length; index++)
        {
            isWithin &= ranges[index].Holds(parameters[index]);
        }
        foreach (Check check in isWithin ? unsettled : checks)
        {
            if (check.Fault(parameters) is not null)
            {
                return check;
            }
        }
        return null;
    }

    private sealed record Bounded(Expr Value, double Least, double Most);

    private sealed record Check(Requirement Requirement, CrossSection Line, Extremes Extremes, bool HadState)
    {
        public Expr WithoutState => Line.Value;

        public Sample? Fault(double[] parameters)
        {
            (Sample least, Sample most) = Extremes.Measure(parameters);
            if (!double.IsFinite(least.Value) || !double.IsFinite(most.Value))
            {
                // A ratio of compartments has no value where all are zero, which is no fault.
                Sample notFinite = double.IsFinite(most.Value) ? least : most;
                return HadState ? null : notFinite;
            }

            // A formula may miss its bound by rounding, as 1 - 0.9 - 0.1 does; a plain number may not.
            double slack =
                WithoutState.Arguments.Length == 0
                    ? 0
                    : Rounding * Math.Max(WithoutState.Op is Op.Add or Op.Subtract ? 1 : 0, Math.Abs(most.Value));
            if (least.Value < Requirement.Least - slack)
            {
                return least;
            }
            return most.Value > Requirement.Most + slack ? most : null;
        }
    }
}
