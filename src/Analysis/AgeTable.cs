using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Analysis;

/// <summary>
/// Splits series that are integrals over age by completed age, from a member's profiles. Each year of age takes the
/// compartments' means over it, which is exact across a jump in coverage, and the rates at its middle. So do the
/// integrals within an integrand, which as kept series would each be held to the tolerance, however small.
/// </summary>
internal sealed class AgeTable
{
    private const double AgeEvery = 0.5;

    private readonly Formula formula;
    private readonly Formula inner;

    /// <summary>The compartments that the formulas read. The inner integrals come after them.</summary>
    private readonly List<Expr> compartments;

    /// <param name="study">Its profiles are made fine enough.</param>
    /// <param name="names">Series of its model, in which an integral holds no other.</param>
    public AgeTable(Study study, params string[] names)
    {
        Study = study with { Grid = study.Grid with { AgeEvery = AgeEvery, KeepsMeans = true } };
        Expr[] integrands = [.. names.Select(name => study.Model.FindSeries(name)!.Value[0])];
        List<Expr> nodes = Expr.Walk(integrands);
        compartments = nodes.FindAll(node => node.Op == Op.Compartment);
        List<Expr> integrals = nodes.FindAll(node => node.Op == Op.Integral);
        List<Expr> leaves = [.. compartments, .. integrals];

        // To a formula, the state is some more parameters after the model's own.
        (Algebra algebra, int first) = (study.Model.Algebra, study.Model.Parameters.Count);
        Expr Plain(Expr value) =>
            algebra.Rewrite(value, node =>
                node.Op is Op.Compartment or Op.Integral ? algebra.Parameter(first + leaves.IndexOf(node)) : null
            );
        formula = new Formula([.. integrands.Select(Plain)]);
        inner = new Formula([.. integrals.Select(integral => Plain(integral[0]))]);
    }

    /// <summary>What to run.</summary>
    public Study Study { get; }

    /// <summary>By name, by the time of the profile, and by age. What the scheme leaves below zero is zero.</summary>
    public double[][][] Read(MemberResult member)
    {
        Grid grid = Study.Grid;
        (int first, int ages) = (Study.Model.Parameters.Count, (int)grid.AgeMax);
        double[] values = [.. Study.NewParameters(), .. new double[compartments.Count + inner.Count]];
        for (int swept = 0; swept < Study.SweptCount; swept++)
        {
            values[swept] = member.Parameter(Study.Design.Names[swept].Name);
        }
        List<double[][]> profiles = compartments.ConvertAll(one =>
            member.Profiles(Study.Model.Compartments[one.Index].Name)
        );

        // By root, and then by age.
        double[][] AtEachAge(Formula roots, int time)
        {
            double[][] table = [.. Enumerable.Range(0, roots.Count).Select(_ => new double[ages])];
            double[] results = new double[roots.Count];
            for (int age = 0; age < ages && roots.Count > 0; age++)
            {
                for (int index = 0; index < profiles.Count; index++)
                {
                    values[first + index] = profiles[index][time][2 * age + 1];
                }
                roots.Evaluate(values, age + 0.5, grid.TimeOf(grid.ProfileOutputs[time]), results);
                for (int root = 0; root < results.Length; root++)
                {
                    table[root][age] = Math.Max(0, results[root]);
                }
            }
            return table;
        }
        double[][][] byTime = new double[grid.ProfileOutputs.Length][][];
        for (int time = 0; time < byTime.Length; time++)
        {
            Array.ConvertAll(AtEachAge(inner, time), Enumerable.Sum).CopyTo(values, first + compartments.Count);
            byTime[time] = AtEachAge(formula, time);
        }
        return [.. Enumerable.Range(0, formula.Count).Select(name => Array.ConvertAll(byTime, table => table[name]))];
    }
}
