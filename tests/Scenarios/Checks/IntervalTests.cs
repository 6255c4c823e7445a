using HepBGpu.Models.Expressions;
using HepBGpu.Scenarios;
using HepBGpu.Scenarios.Checks;

namespace HepBGpu.Tests.Scenarios.Checks;

public sealed class IntervalTests
{
    private static readonly Op[] Binary =
    [
        Op.Add,
        Op.Subtract,
        Op.Multiply,
        Op.Divide,
        Op.Power,
        Op.Min,
        Op.Max,
        Op.Less,
    ];
    private static readonly Op[] Unary = [Op.Negate, Op.Exp, Op.Log, Op.Sqrt, Op.Sin, Op.Cos, Op.Abs];

    [Fact]
    public void BoundsHoldEveryValueOfARandomFunction()
    {
        var random = new Random(7);
        var algebra = new Algebra();
        Grid grid = Scenario.Parse("model = \"sei\"\ngrid = { age_max = 3, start = -1, years = 2 }").Study.Grid;
        int bounded = 0;
        for (int round = 0; round < 1000; round++)
        {
            Expr function = Draw(3);
            Interval bounds = Interval.Of(function, [new(0.5, 2), new(-1, 1)], grid);
            var formula = new Formula(function);
            for (int sample = 0; sample < 20 && !double.IsNaN(bounds.Low); sample++, bounded++)
            {
                double value = formula.At(
                    [0.5 + 1.5 * random.NextDouble(), Signed()],
                    3 * random.NextDouble(),
                    Signed()
                );
                Assert.InRange(value, bounds.Low, bounds.High);
            }
        }
        Assert.InRange(bounded, 5000, 20000);

        double Signed() => 2 * random.NextDouble() - 1;

        Expr Draw(int depth) =>
            random.Next(depth == 0 ? 4 : 12) switch
            {
                0 => algebra.Number(2 * Signed()),
                1 => algebra.Parameter(random.Next(2)),
                2 => algebra.Position(Axis.Age),
                3 => algebra.Time,
                4 => algebra.If(Draw(depth - 1), Draw(depth - 1), Draw(depth - 1)),
                < 8 => algebra.Make(Unary[random.Next(Unary.Length)], Draw(depth - 1)),
                _ => algebra.Make(Binary[random.Next(Binary.Length)], Draw(depth - 1), Draw(depth - 1)),
            };
    }
}
