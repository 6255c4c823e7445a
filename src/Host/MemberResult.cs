using System.Buffers;
using HepBGpu.Core;
using HepBGpu.Host.Batches;
using HepBGpu.Solver;

namespace HepBGpu;

/// <summary>One member's results.</summary>
public sealed class MemberResult
{
    private readonly TransientProblem problem;

    // A batch of its own, so that keeping one member does not keep its neighbours.
    private readonly Batch batch;

    private MemberResult(TransientProblem problem, Batch source, int member)
    {
        this.problem = problem;
        if (source.Count == 1)
        {
            batch = source;
            return;
        }
        batch = new Batch(problem, source.First + member, 1);
        batch.Outcomes[0] = source.Outcomes[member];
        source.Parameters(member).CopyTo(batch.Parameters(0));
        source.Output(member).CopyTo(batch.Output(0));
    }

    /// <summary>Its number in the sweep, from zero.</summary>
    public long Member => batch.First;

    /// <summary>Whether it was solved. If not, its series and profiles are NaN.</summary>
    public MemberStatus Status => batch.Outcomes[0].Status;

    /// <summary>The time step of the solution, in years.</summary>
    public double Step => batch.Outcomes[0].Step;

    /// <summary>The largest error of any series over time, as a share of that series' peak.</summary>
    public double ErrorEstimate => batch.Outcomes[0].Estimate;

    internal MemberOutcome Outcome => batch.Outcomes[0];

    /// <summary>The value of a swept parameter.</summary>
    /// <param name="name">One of <see cref="Scenario.SweptParameters"/>.</param>
    public double Parameter(string name) =>
        batch.Parameters(0)[IndexOf(name, problem.Study.Design.Names.Select(swept => swept.Name))];

    /// <summary>A series, at each of <see cref="Scenario.Times"/>.</summary>
    /// <param name="name">One of <see cref="Scenario.Series"/>.</param>
    public double[] Series(string name)
    {
        double[] values = new double[problem.Grid.Outputs];
        batch.CopySeries(0, IndexOf(name, problem.Study.Series.Select(series => series.Name)), values);
        return values;
    }

    /// <summary>
    /// A compartment's density, by <see cref="Scenario.ProfileTimes"/> and then by <see cref="Scenario.Ages"/> or
    /// <see cref="Scenario.Taus"/>.
    /// </summary>
    /// <param name="name">A compartment over age or over time since infection.</param>
    public double[][] Profiles(string name)
    {
        if (!problem.Grid.KeepsProfiles)
        {
            throw new InvalidOperationException(
                "The scenario keeps no profiles. List their times in 'profiles' under [output]."
            );
        }
        int compartment = IndexOf(name, problem.Output.Profiled.Select(one => one.Name));
        int ages = problem.Grid.ProfileAges;
        double[] values = ArrayPool<double>.Shared.Rent(problem.Grid.ProfileOutputs.Length * ages);
        batch.CopyProfiles(0, compartment, values);
        double[][] profiles =
        [
            .. problem.Grid.ProfileOutputs.Select((_, time) => values.AsSpan(time * ages, ages).ToArray()),
        ];
        ArrayPool<double>.Shared.Return(values);
        return profiles;
    }

    internal static IEnumerable<MemberResult> In(TransientProblem problem, Batch batch) =>
        Enumerable.Range(0, batch.Count).Select(member => new MemberResult(problem, batch, member));

    private static int IndexOf(string name, IEnumerable<string> names) =>
        names.ToList().IndexOf(name) is >= 0 and int index
            ? index
            : throw new ArgumentException(
                $"The results have no '{name}'. {Spelling.Suggest(name, names)}",
                nameof(name)
            );
}
