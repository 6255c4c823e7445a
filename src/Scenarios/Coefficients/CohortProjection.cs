using HepBGpu.Core;
using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Coefficients;

/// <summary>
/// Carries a population through one period after another, along characteristics, in cells a quarter of a year wide.
/// </summary>
internal sealed class CohortProjection
{
    public const double Step = 0.25;
    private const int Population = 0;
    private const int Mortality = 1;
    private const int Births = 2;

    private readonly Setting[] settings;
    private readonly Formula[] formulas;
    private readonly double[] numbers;
    private readonly double[] ages;
    private readonly int cellsPerBand;
    private readonly bool bearsItsOwn;

    /// <summary>By step of the period, input and cell. Each period fills the first so many anew.</summary>
    private readonly List<double[][]> steps = [];
    private int stepCount;
    private double[] density;

    /// <param name="settings">The population, the mortality and the births as written, for messages.</param>
    /// <param name="inputs">The same, bound.</param>
    /// <param name="numbers">The values of the model's numbers.</param>
    /// <param name="bands">How many age bands there are.</param>
    /// <param name="width">Their width in years.</param>
    /// <param name="start">When the projection starts, from the table.</param>
    public CohortProjection(Setting[] settings, Expr[] inputs, double[] numbers, int bands, double width, double start)
    {
        (this.settings, this.numbers, cellsPerBand) = (settings, numbers, (int)(width / Step));
        formulas = Array.ConvertAll(inputs, input => new Formula(input));
        ages = [.. Enumerable.Range(0, bands * cellsPerBand).Select(cell => (cell + 0.5) * Step)];
        density = Sample(Population, start);
        bearsItsOwn = Expr.Walk([inputs[Births]]).Contains(inputs[Population]);
    }

    /// <summary>The table's people in each band.</summary>
    public double[] Tabulated(double time) => ByBand(Sample(Population, time));

    public void Begin(double from, double to)
    {
        stepCount = (int)Math.Round((to - from) / Step);
        for (int step = 0; step < stepCount; step++)
        {
            if (step == steps.Count)
            {
                steps.Add(Array.ConvertAll(formulas, _ => new double[ages.Length]));
            }
            foreach (int input in (int[])[Mortality, Births, Population])
            {
                Sample(input, from + (step + 0.5) * Step, steps[step][input]);
            }
        }
    }

    /// <summary>The people in each band at the end of the period, under these migration rates.</summary>
    public double[] Try(double[] migration) => ByBand(Advance(migration));

    public void Commit(double[] migration) => density = Advance(migration);

    private double[] Advance(double[] migration)
    {
        double[] people = [.. density];
        double[] arriving = [.. people.Select((_, cell) => migration[cell / cellsPerBand])];
        foreach (double[][] step in steps.Take(stepCount))
        {
            (double[] mortality, double[] births, double[] table) = (step[Mortality], step[Births], step[Population]);

            // On average a cell's people spend half of the step at their own ages and half at the next cell's.
            double here = Step / 2 * (arriving[^1] - mortality[^1]);
            double born = births[0];
            (double growth, double factor) = (0, 1);
            for (int cell = people.Length - 1; cell > 0; cell--)
            {
                double before = people[cell];
                double younger = Step / 2 * (arriving[cell - 1] - mortality[cell - 1]);

                // Within a band, neighbours mostly grow alike.
                if (younger + here != growth)
                {
                    (growth, factor) = (younger + here, Math.Exp(younger + here));
                }
                people[cell] = people[cell - 1] * factor;
                here = younger;

                // A model's mothers are its own and not the table's. The difference is small, but grows with each
                // generation.
                born += births[cell] * (bearsItsOwn && table[cell] > 0 ? (before + people[cell]) / 2 / table[cell] : 1);
            }
            people[0] = born * Step * Math.Exp(here);
        }
        return people;
    }

    private double[] ByBand(double[] people) => [.. people.Chunk(cellsPerBand).Select(band => band.Sum() * Step)];

    private double[] Sample(int input, double time, double[]? values = null)
    {
        values ??= new double[ages.Length];
        formulas[input].Sample(numbers, ages, [time], values);
        return Array.FindIndex(values, value => !(value >= 0 && double.IsFinite(value))) is >= 0 and int cell
            ? throw settings[input]
                .Error(
                    $"this is {Numbers.Show(values[cell])} at a = {Numbers.Show(ages[cell])} and t = "
                        + $"{Numbers.Show(time)}",
                    "Keep it finite, and at zero or above, at every age of the population table."
                )
            : values;
    }
}
