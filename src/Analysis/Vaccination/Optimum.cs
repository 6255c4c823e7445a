using HepBGpu.Core;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Reading;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Vaccination;

/// <summary>The best schedule of one or two ages for a scenario's [vaccination].</summary>
internal sealed class Optimum
{
    private const int FewestAges = 160;
    private const int MostAges = 2000;
    private const int Zooms = 5;
    private const int ZoomAges = 4;

    /// <summary>
    /// The linear form counts as exact while it misses the true reproduction number by less than this share of r0.
    /// </summary>
    private const double Exact = 1e-5;

    private readonly double youngest;
    private readonly double oldest;

    public Optimum(Study study, double? year, ParallelOptions parallel, StepCounter? steps = null)
    {
        var asked = new VaccinationProblem(study);
        (Goal, youngest, oldest) = (new Goal(asked.Target, asked.Budget), asked.Youngest, asked.Oldest);
        Model = new DoseModel(asked, year, steps ?? StepCounter.None, parallel.CancellationToken);
        R0 = Model.PreciseRadius();
        if (!double.IsFinite(R0))
        {
            throw new InputException(
                $"{study.Source.Name}: infected births alone keep the disease, "
                    + "so r0 is infinite and no vaccination of susceptibles can change that."
            );
        }

        double unvaccinated = Model.Radius();
        double spacing = Math.Max(
            (oldest - youngest) / MostAges,
            Math.Min((oldest - youngest) / FewestAges, Model.Scale / 4)
        );
        CandidateAge[] Candidates(IEnumerable<double> ages) =>
            Threads.Map(
                [.. ages.Where(age => age >= youngest && age <= oldest).Distinct().Order()],
                parallel,
                age => new CandidateAge(age, Model.Cost(age), unvaccinated - Model.Radius(new Dose(age, 1)))
            );
        int count = spacing > 0 ? (int)Math.Ceiling((oldest - youngest) / spacing) : 0;
        Falls = Candidates([
            .. Enumerable.Range(0, count).Select(index => youngest + index * spacing),
            oldest,
            .. Model.Breaks.SelectMany(at => (double[])[at - 1e-6, at, at + 1e-6]),
        ]);

        // The search closes in on the chosen ages, and on every other that is nearly as good.
        double fall = R0 - Goal.Target ?? double.PositiveInfinity;
        List<CandidateAge> candidates = [.. Falls];
        Dose[] doses = LinearProgramme.Solve(candidates, fall, Goal.Budget);
        for (int zoom = 0; zoom < Zooms && spacing > 0; zoom++)
        {
            spacing /= ZoomAges;
            IEnumerable<double> centres = doses.Select(dose => dose.Age).Concat(zoom == 0 ? LocalOptima(Falls) : []);
            candidates.AddRange(
                Candidates(
                    centres.SelectMany(age =>
                        Enumerable.Range(-ZoomAges, 2 * ZoomAges + 1).Select(offset => age + offset * spacing)
                    )
                )
            );
            doses = LinearProgramme.Solve(candidates, fall, Goal.Budget);
        }
        doses = Merge(doses, 1.5 * spacing);

        double predicted =
            unvaccinated - doses.Sum(dose => dose.Share * (unvaccinated - Model.Radius(new Dose(dose.Age, 1))));
        Linear = new Schedule(doses, Model.Cost(doses), predicted);
        IsLinear = Math.Abs(Model.Radius(doses) - predicted) <= Exact * R0 && IsAdditive(unvaccinated);
        doses =
            IsLinear || fall <= 0
                ? doses
                : Merge(new ScheduleSearch(Model, Goal, youngest, oldest, parallel).From(doses), 1e-3);
        Best = new Schedule(doses, Model.Cost(doses), Model.PreciseRadius(doses));
    }

    public Goal Goal { get; }
    public DoseModel Model { get; }
    public double R0 { get; }

    /// <summary>K(a) and the cost, over the allowed ages.</summary>
    public CandidateAge[] Falls { get; }

    /// <summary>The optimum of the linear form, with the reproduction number that this form predicts.</summary>
    public Schedule Linear { get; }
    public bool IsLinear { get; }

    /// <summary>With its true reproduction number.</summary>
    public Schedule Best { get; }

    public bool IsReached => !(Best.Radius > Goal.Target + 2 * Exact * R0);

    /// <summary>Lines for [vaccination] that simulate the schedule.</summary>
    public string Pulses => $"pulses = [{string.Join(", ", Best.Doses.Zip(Model.Coverage(Best.Doses), PulseOf))}]";

    /// <summary>The reproduction number with the scenario's own vaccination, to set beside the optimum.</summary>
    public static double RadiusAsGiven(Study study, double? year, CancellationToken cancellation) =>
        new SteadyModel(study, year, cancellation)
            .Solve(problem => new Thresholds(problem, study.NewParameters()).RControl, radius => [radius])
            .Result;

    private static string PulseOf(Dose dose, double coverage) =>
        $"{{ age = {Numbers.Show(dose.Age)}, coverage = {Numbers.Show(coverage)} }}";

    /// <summary>The best ages for their cost, each better than its neighbours.</summary>
    private static IEnumerable<double> LocalOptima(CandidateAge[] candidates) =>
        Enumerable
            .Range(1, Math.Max(0, candidates.Length - 2))
            .Where(index =>
                candidates[index].Fall / candidates[index].Cost
                >= Math.Max(
                    candidates[index - 1].Fall / candidates[index - 1].Cost,
                    candidates[index + 1].Fall / candidates[index + 1].Cost
                )
            )
            .OrderByDescending(index => candidates[index].Fall / candidates[index].Cost)
            .Take(6)
            .Select(index => candidates[index].Age);

    /// <summary>
    /// Two neighbours on the search's grid stand for one age between them, unless the cost jumps there.
    /// </summary>
    private Dose[] Merge(Dose[] doses, double nearest) =>
        doses is [var first, var second]
        && second.Age - first.Age <= nearest
        && !Array.Exists(Model.Breaks, at => first.Age <= at && at <= second.Age)
            ?
            [
                new Dose(
                    first.Age + (second.Age - first.Age) * second.Share / (first.Share + second.Share),
                    first.Share + second.Share
                ),
            ]
            : Array.FindAll(doses, dose => dose.Share > 1e-9);

    /// <summary>A full dose at one age always fits the linear form, so a mixture is tried as well.</summary>
    private bool IsAdditive(double unvaccinated)
    {
        (CandidateAge first, CandidateAge second) = (Falls[0], Falls[Falls.Length / 8]);
        return Math.Abs(
                Model.Radius(new Dose(first.Age, 0.5), new Dose(second.Age, 0.5))
                    - (unvaccinated - (first.Fall + second.Fall) / 2)
            )
            <= Exact * R0;
    }
}
