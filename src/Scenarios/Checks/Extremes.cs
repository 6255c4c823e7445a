using HepBGpu.Models.Expressions;

namespace HepBGpu.Scenarios.Checks;

internal readonly record struct Sample(double Value, double Position, double Time);

/// <summary>
/// Finds a function's least and greatest value over age and time, by sampling evenly and on both sides of each break.
/// </summary>
internal sealed class Extremes
{
    private readonly Formula formula;
    private readonly SamplePoints ages;
    private readonly SamplePoints times;
    private readonly (Sample, Sample)? unswept;

    public Extremes(Study study, Expr function)
    {
        formula = new Formula(function);
        Grid grid = study.Grid;
        bool swept = study.IsSwept(function);
        bool both = function.Has(Varies.Position) && function.Has(Varies.Time);

        // A swept function is sampled for every member, so more thinly.
        int count = (swept, both) switch
        {
            (false, false) => 2048,
            (false, true) => 128,
            (true, false) => 40,
            _ => 16,
        };
        ages = new SamplePoints(
            Grid.JustBorn,
            grid.Length(function.Varies),
            function.Has(Varies.Position) ? count : 0,
            Breaks.In(study, [function], inTime: false)
        );
        times = new SamplePoints(
            grid.Start,
            grid.End,
            function.Has(Varies.Time) ? 4 * count + 1 : 0,
            Breaks.In(study, [function], inTime: true)
        );
        unswept = swept ? null : Measure(study.NewParameters());
    }

    public bool IsSwept => unswept is null;

    /// <summary>A NaN, if there is one, comes back as the least.</summary>
    public (Sample Least, Sample Most) Measure(double[] parameters)
    {
        if (unswept is { } known)
        {
            return known;
        }
        double[] positions = ages.Points(parameters);
        double[] moments = times.Points(parameters);
        bool alongTime = positions.Length == 1;
        int count = alongTime ? moments.Length : positions.Length;
        Span<double> values = count <= 256 ? stackalloc double[count] : new double[count];
        Sample least = new(double.PositiveInfinity, 0, 0);
        Sample most = new(double.NegativeInfinity, 0, 0);
        for (int line = 0; line < (alongTime ? 1 : moments.Length); line++)
        {
            if (count == 1)
            {
                values[0] = formula.At(parameters, positions[0], moments[0]);
            }
            else
            {
                formula.Sample(parameters, positions, alongTime ? moments : moments.AsSpan(line, 1), values);
            }
            for (int point = 0; point < count; point++)
            {
                var sample = new Sample(
                    values[point],
                    positions[alongTime ? 0 : point],
                    moments[alongTime ? point : line]
                );
                if (double.IsNaN(sample.Value))
                {
                    return (sample, sample);
                }
                least = sample.Value < least.Value ? sample : least;
                most = sample.Value > most.Value ? sample : most;
            }
        }
        return (least, most);
    }

    private sealed class SamplePoints
    {
        private readonly double[] even;
        private readonly double[] points;
        private readonly double margin;
        private readonly Breaks breaks;

        public SamplePoints(double from, double to, int intervals, Breaks breaks)
        {
            (this.breaks, margin) = (breaks, 1e-9 * (to - from));
            even =
            [
                .. Enumerable
                    .Range(0, intervals + 1)
                    .Select(index =>
                        index switch
                        {
                            0 => from,
                            _ when index == intervals => to,
                            _ => from + (to - from) * index / intervals,
                        }
                    ),
            ];
            points = Around(breaks.Fixed);
        }

        public double[] Points(double[] parameters) =>
            breaks.Of(parameters) is var own && own == breaks.Fixed ? points : Around(own);

        /// <summary>The middle between breaks catches the top of a narrow window.</summary>
        private double[] Around(double[] found) =>
            [
                .. even,
                .. found.SelectMany(at => (double[])[at - margin, at + margin]),
                .. found.Zip(found.Skip(1), (x, y) => (x + y) / 2),
            ];
    }
}
