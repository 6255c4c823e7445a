using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Reading;
using HepBGpu.Solver.Functions;
using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis.Vaccination;

/// <summary>
/// A scenario whose only vaccination is two doses, at ages and coverages that are free. Safe to share between threads.
/// </summary>
internal sealed class DoseModel
{
    private readonly SteadyProblem problem;
    private readonly Formula cost;
    private readonly Formula efficacy;
    private readonly double[] numbers;
    private readonly double time;
    private readonly StepCounter steps;

    public DoseModel(VaccinationProblem asked, double? year, StepCounter steps, CancellationToken cancellation)
    {
        this.steps = steps;
        Study dosed = asked.Dosed;
        (cost, efficacy) = (new Formula(asked.Cost), new Formula(asked.Efficacy));
        (numbers, time) = (dosed.NewParameters(), year ?? dosed.Grid.Start);
        double[] idle = [0, 0, 0, 0, .. numbers[dosed.SweptCount..]];
        (problem, double expansionError) = new SteadyModel(dosed, year, cancellation).For(idle);
        if (problem.Population == Population.Outbreak)
        {
            throw new InputException(
                $"{dosed.Source.Name}: there are no births, so there is no birth cohort to give a schedule for. "
                    + "Add births, or simulate a campaign with `hepb run`."
            );
        }

        var shapes = new FunctionSet(dosed, [asked.Cost, asked.Efficacy]);
        (Breaks, Scale) = ([.. shapes.InPosition.Fixed.Union(problem.Breaks(idle))], shapes.Scale(idle));
        var thresholds = new Thresholds(problem, idle, 1e-6);
        (_, Level) = (thresholds.RControl, thresholds.Level);
        Setting = new Setting(problem, idle, Level);
        Remarks = [.. Remark.On(Setting), .. Remark.OnExpansion(expansionError, dosed.Grid.Tolerance)];
    }

    public Setting Setting { get; }
    public Remark[] Remarks { get; }

    /// <summary>The ages at which a rate, the cost or the efficacy jumps.</summary>
    public double[] Breaks { get; }

    /// <summary>The narrowest bend of the cost or the efficacy, in years.</summary>
    public double Scale { get; }

    /// <summary>The mesh on which schedules are compared.</summary>
    public int Level { get; }

    public double Cost(double age) => cost.At(numbers, age, time);

    public double Cost(Dose[] doses) => doses.Sum(dose => dose.Share * Cost(dose.Age));

    /// <summary>Of those whom the earlier dose left unprotected, the share that each dose reaches.</summary>
    public double[] Coverage(Dose[] doses) =>
        [
            .. doses.Select(
                (dose, index) =>
                    index == 0 || dose.Age == doses[0].Age
                        ? dose.Share
                        : Math.Min(
                            1,
                            dose.Share / Math.Max(1e-300, 1 - efficacy.At(numbers, doses[0].Age, time) * doses[0].Share)
                        )
            ),
        ];

    /// <summary>The reproduction number under at most two doses, by rising age.</summary>
    public double Radius(params Dose[] doses) => ThresholdsOf(doses).RControlOn(Level);

    public double PreciseRadius(params Dose[] doses) => ThresholdsOf(doses).RControl;

    private Thresholds ThresholdsOf(Dose[] doses)
    {
        steps.Begin("trying schedules");
        double[] parameters = [0, 0, 0, 0, .. numbers[problem.Study.SweptCount..]];
        double[] coverage = Coverage(doses);
        for (int index = 0; index < doses.Length; index++)
        {
            (parameters[2 * index], parameters[2 * index + 1]) = (doses[index].Age, coverage[index]);
        }
        return new Thresholds(problem, parameters);
    }
}
