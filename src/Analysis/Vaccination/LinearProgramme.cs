namespace HepBGpu.Analysis.Vaccination;

/// <summary>Vaccinating everyone at an age: its cost, and K, the fall in the reproduction number.</summary>
internal readonly record struct CandidateAge(double Age, double Cost, double Fall);

/// <summary>
/// The linear programmes of Oumarou and Bisso (2015). Schedules are mixtures of single ages and of doing nothing, so
/// the best ones lie on the lower convex hull of cost against K, between two of its corners.
/// </summary>
internal static class LinearProgramme
{
    /// <param name="candidates">The ages to choose from.</param>
    /// <param name="fall">The fall that is wanted; more than any age gives, to ask for the most.</param>
    /// <param name="budget">The most to spend.</param>
    public static Dose[] Solve(IEnumerable<CandidateAge> candidates, double fall, double budget)
    {
        List<CandidateAge> hull = [new CandidateAge(double.NaN, 0, 0)];
        foreach (
            CandidateAge candidate in candidates
                .Where(candidate => candidate.Fall > 0)
                .OrderBy(candidate => candidate.Fall)
                .ThenBy(candidate => candidate.Cost)
                .ThenBy(candidate => candidate.Age)
        )
        {
            while (
                hull is [.., var before, var last]
                && (last.Cost - before.Cost) * (candidate.Fall - before.Fall)
                    >= (candidate.Cost - before.Cost) * (last.Fall - before.Fall)
                && candidate.Fall > last.Fall
            )
            {
                hull.RemoveAt(hull.Count - 1);
            }
            if (candidate.Fall > hull[^1].Fall)
            {
                hull.Add(candidate);
            }
        }

        int upper = hull.FindIndex(1, corner => corner.Fall >= fall || corner.Cost > budget);
        (CandidateAge low, CandidateAge high) = upper < 0 ? (hull[0], hull[^1]) : (hull[upper - 1], hull[upper]);
        double share =
            upper < 0
                ? 1
                : Math.Clamp(
                    double.MinNumber(
                        (fall - low.Fall) / (high.Fall - low.Fall),
                        high.Cost > budget ? (budget - low.Cost) / (high.Cost - low.Cost) : 1
                    ),
                    0,
                    1
                );
        return
        [
            .. new Dose[] { new(low.Age, 1 - share), new(high.Age, share) }
                .Where(dose => dose.Share > 0 && !double.IsNaN(dose.Age))
                .OrderBy(dose => dose.Age),
        ];
    }
}
