using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;

namespace HepBGpu.Analysis.Fitting;

/// <summary>Evaluates an expression of the state on the host, from a member's series and profiles.</summary>
internal sealed class SurveyedQuantity
{
    private readonly Grid grid;
    private readonly Formula formula;
    private readonly (bool IsProfile, string Name)[] sources;
    private readonly double[] values;
    private readonly bool isLocal;

    public SurveyedQuantity(Study study, Expr quantity)
    {
        (grid, isLocal) = (study.Grid, quantity.Has(Varies.Local));
        List<Expr> leaves = Leaves(quantity);
        sources =
        [
            .. leaves.Select(leaf =>
                leaf.Has(Varies.LocalState)
                    ? (true, study.Model.Compartments[leaf.Index].Name)
                    : (false, study.Series.First(series => series.Value == leaf).Name)
            ),
        ];

        // To the formula, the state is some more parameters after the model's own.
        (Algebra algebra, int first) = (study.Model.Algebra, study.Model.Parameters.Count);
        formula = new Formula(
            algebra.Rewrite(quantity, node =>
                leaves.IndexOf(node) is >= 0 and int leaf ? algebra.Parameter(first + leaf) : null
            )
        );
        values = new double[first + leaves.Count];
    }

    /// <summary>The compartments and integrals that an expression reads.</summary>
    public static List<Expr> Leaves(Expr quantity) => Expr.Walk([quantity], IsLeaf).FindAll(IsLeaf);

    /// <summary>The weighted sum over some outputs and some kept ages.</summary>
    public double Sum(MemberValues results, (int Index, double Weight)[] times, (int Index, double Weight)[] ages)
    {
        results.Numbers.CopyTo(values, 0);
        double sum = 0;
        foreach ((int output, double share) in times)
        {
            int profile = Array.BinarySearch(grid.ProfileOutputs, output);
            foreach ((int age, double weight) in isLocal ? ages : [(0, 1)])
            {
                for (int leaf = 0; leaf < sources.Length; leaf++)
                {
                    (bool isProfile, string name) = sources[leaf];
                    values[results.Numbers.Length + leaf] = isProfile
                        ? results.Profiles(name)[profile][age]
                        : results.Series(name)[output];
                }
                sum += share * weight * formula.At(values, age * grid.AgeEvery, grid.TimeOf(output));
            }
        }
        return sum;
    }

    private static bool IsLeaf(Expr node) => node.Op is Op.Compartment or Op.Integral;

    /// <summary>One member's series and profiles, each copied out when it is first wanted.</summary>
    internal sealed class MemberValues(MemberResult member, double[] numbers)
    {
        private readonly Dictionary<string, double[]> series = [];
        private readonly Dictionary<string, double[][]> profiles = [];

        /// <summary>The values of the model's parameters.</summary>
        public double[] Numbers => numbers;

        public double[] Series(string name) => series.GetValueOrDefault(name) ?? (series[name] = member.Series(name));

        public double[][] Profiles(string name) =>
            profiles.GetValueOrDefault(name) ?? (profiles[name] = member.Profiles(name));
    }
}
