using HepBGpu.Solver.Numerics;

namespace HepBGpu.Analysis.Vaccination;

/// <summary>
/// Searches two ages and their mix on the true reproduction number, for models in which doses do not simply add.
/// </summary>
internal sealed class ScheduleSearch(
    DoseModel model,
    Goal goal,
    double youngest,
    double oldest,
    ParallelOptions parallel
)
{
    /// <summary>Ranks a schedule that misses the target after every one that meets it.</summary>
    private const double Missed = 1e30;
    private const int StartAges = 6;

    public Dose[] From(Dose[] linear)
    {
        // Points are (first age, second age, the second's part of the doses), with the ages as roots of a share of
        // their range.
        double[] ages = [.. Enumerable.Range(0, StartAges).Select(index => 0.85 * index / (StartAges - 1))];
        List<double[]> starts =
        [
            .. ages.SelectMany(first =>
                ages.Where(second => second >= first).Select(second => (double[])[first, second, 0.5])
            ),
        ];
        double[] scores = Threads.Map(starts, parallel, start => Score(start, whole: false).Score);
        double[] grid = starts[Array.IndexOf(scores, scores.Min())];
        double[] near =
            linear.Length == 0
                ? grid
                :
                [
                    Place(linear[0].Age),
                    Place(linear[^1].Age),
                    linear.Length == 1 ? 0.5 : linear[1].Share / (linear[0].Share + linear[1].Share),
                ];

        // Where everyone gets a dose, the goal fixes the mix; searching along that edge is much surer than running into
        // it.
        (double[], bool)[] searches =
        [
            (near, false),
            (near, true),
            (grid, false),
            ([0, Math.Max(grid[1], near[1]), 0.5], true),
        ];
        return Threads
            .Map(searches, parallel, search => Descend(search.Item1, search.Item2))
            .MinBy(found => found.Score)
            .Doses;
    }

    private double Place(double age) => oldest > youngest ? Math.Sqrt((age - youngest) / (oldest - youngest)) : 0;

    private Dose[] Doses(double[] point, double mix, double total) =>
        [
            .. new Dose[] { new(AgeAt(point[0]), total * (1 - mix)), new(AgeAt(point[1]), total * mix) }.OrderBy(dose =>
                dose.Age
            ),
        ];

    private double AgeAt(double place) => youngest + (oldest - youngest) * place * place;

    /// <summary>
    /// A compass search, which minds neither bounds nor a cost that jumps. It also moves both ages together.
    /// </summary>
    private (double Score, Dose[] Doses) Descend(double[] point, bool whole)
    {
        (double Score, Dose[] Doses) best = Score(point, whole);
        List<double[]> directions =
        [
            [1, 1, 0],
            [-1, -1, 0],
            [1, 0, 0],
            [-1, 0, 0],
            [0, 1, 0],
            [0, -1, 0],
            .. whole
                ? []
                : (double[][])
                    [
                        [0, 0, 4],
                        [0, 0, -4],
                    ],
        ];
        for (double step = 1.0 / 16, moves = 0; step > 1e-4 && moves < 80; moves++)
        {
            parallel.CancellationToken.ThrowIfCancellationRequested();
            double[]? moved = null;
            foreach (double[] direction in directions)
            {
                double[] next = [.. point.Zip(direction, (x, way) => Math.Clamp(x + way * step, 0, 1))];
                if (
                    !next.SequenceEqual(point)
                    && Score(next, whole) is var found
                    && found.Score < best.Score * (1 - 1e-7)
                )
                {
                    (point, best, moved) = (next, found, direction);
                    break;
                }
            }
            step /= moved is null ? 3 : 1;
            directions = moved is null ? directions : [moved, .. directions.Where(direction => direction != moved)];
        }
        return best;
    }

    /// <summary>
    /// Fits the total share to the goal, or with <paramref name="whole"/> the mix, and gives what is to be made least.
    /// </summary>
    private (double Score, Dose[] Doses) Score(double[] point, bool whole)
    {
        Dose[] At(double x) => whole ? Doses(point, x, 1) : Doses(point, point[2], x);
        if (goal.Target is not double target)
        {
            double low = model.Cost(At(0));
            double high = model.Cost(At(1));
            double spent = high == low ? 1 : Math.Clamp((goal.Budget - low) / (high - low), 0, 1);
            return model.Cost(At(spent)) <= goal.Budget * (1 + 1e-12)
                ? (model.Radius(At(spent)), At(spent))
                : (double.PositiveInfinity, []);
        }

        Dictionary<double, double> known = [];
        double Excess(double x) =>
            known.TryGetValue(x, out double excess) ? excess : known[x] = model.Radius(At(x)) - target;
        double cheap = model.Cost(At(0)) <= model.Cost(At(1)) ? 0 : 1;
        double dear = 1 - cheap;
        if (Excess(cheap) > 0 && Excess(dear) > 0)
        {
            double nearest = Excess(cheap) < Excess(dear) ? cheap : dear;
            return (Missed * (target + Excess(nearest)), At(nearest));
        }
        Dose[] doses = At(
            Excess(cheap) <= 0 ? cheap : Roots.Between(x => Math.Abs(Excess(x)) < 1e-8 ? 0 : Excess(x), 0, 1, 1e-8)
        );
        return (model.Cost(doses), doses);
    }
}
