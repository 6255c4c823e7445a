using HepBGpu.Scenarios.Calibration;

namespace HepBGpu.Analysis.Fitting;

/// <summary>A row beside the others of its study.</summary>
/// <param name="Effect">The study's likeliest effect, as a mean over the draws.</param>
/// <param name="IsCovered">Whether the row is within the 95% interval of a study with that effect.</param>
internal sealed record WithinStudy(double Effect, bool IsCovered);

/// <summary>What a posterior expects of one row of a survey, as if its study were a new one.</summary>
/// <param name="Row">The row.</param>
/// <param name="Model">The model's value, over the draws.</param>
/// <param name="Low">The lower end of the central 95% of the positives, or the estimate, that it would find.</param>
/// <param name="High">The upper end.</param>
/// <param name="LogScore">The log-likelihood of what it found.</param>
internal sealed record Prediction(Observation Row, Interval Model, double Low, double High, double LogScore)
{
    public bool IsCovered => IsBetween(Row, (Low, High));

    public WithinStudy? InStudy { get; private init; }

    /// <summary>For each of the model's rows, from the draws that can be solved.</summary>
    public static (Prediction[] Rows, int Failed) Make(SurveyModel model, Draw[] draws)
    {
        (double[] Values, Draw Draw)[] solved =
        [
            .. model
                .Values(draws)
                .Zip(draws)
                .Where(pair => pair.First is not null)
                .Select(pair => (pair.First!, pair.Second)),
        ];
        if (solved.Length == 0)
        {
            throw new InputException($"Every draw of the posterior fails. In the last of them, {model.LastFailure}");
        }
        Modelled[] DrawsOf(int row) => Array.ConvertAll(solved, one => new Modelled(one.Values[row], one.Draw));
        var rows = new Prediction[model.Rows.Count];
        Threads.For(rows.Length, model.Parallel, row => rows[row] = Of(model.Rows[row], DrawsOf(row)));

        var likelihood = new Likelihood(model.Rows);
        foreach (int[] study in likelihood.Studies)
        {
            double[] effects = Threads.Map(solved, model.Parallel, one =>
                likelihood.EffectOf(study, one.Values, one.Draw).Mode
            );
            Threads.For(study.Length, model.Parallel, each =>
                rows[study[each]] = rows[study[each]].Given(DrawsOf(study[each]), effects)
            );
        }
        return (rows, draws.Length - solved.Length);
    }

    public static Prediction Of(Observation row, Modelled[] draws)
    {
        var likelihood = new Likelihood([row]);
        double[] logs = Array.ConvertAll(draws, one => likelihood.LogOf([one.Value], one.Draw));
        double best = logs.Max();
        (double low, double high) = Predictive.Of(row, draws);
        return new Prediction(
            row,
            Interval.Of(draws.Select(draw => draw.Value)),
            low,
            high,
            best + Math.Log(logs.Average(value => Math.Exp(value - best)))
        );
    }

    private static bool IsBetween(Observation row, (double Low, double High) ends) =>
        (row.Estimate?.Value ?? row.Positives) is double found && found >= ends.Low && found <= ends.High;

    private Prediction Given(Modelled[] draws, double[] effects)
    {
        Modelled[] shifted =
        [
            .. draws.Zip(effects, (one, effect) => one with { Value = Likelihood.Shifted(Row, one.Value, effect) }),
        ];
        bool isCovered = IsBetween(Row, Predictive.Of(Row with { Group = null }, shifted));
        return this with { InStudy = new WithinStudy(effects.Average(), isCovered) };
    }
}
