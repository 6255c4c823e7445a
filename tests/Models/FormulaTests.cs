using HepBGpu.Models.Expressions;

namespace HepBGpu.Tests.Models;

public sealed class FormulaTests
{
    private static readonly Op[] Binary = [Op.Add, Op.Subtract, Op.Multiply, Op.Divide, Op.Min, Op.Less];

    [Theory]
    [InlineData(131, 1)]
    [InlineData(1, 70)]
    [InlineData(67, 67)]
    public void ManyPointsAtOnceGiveTheBitsOfOneAtATime(int positionCount, int timeCount)
    {
        var random = new Random(3);
        var algebra = new Algebra();
        int points = Math.Max(positionCount, timeCount);
        for (int round = 0; round < 100; round++)
        {
            // Quarters, so that many lie on knots and beyond them; in order, as a mesh has them, or not.
            double[] Places(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(-4, 17) / 4.0)];
            (double[] positions, double[] times) = (Places(positionCount), Places(timeCount));
            Array.Sort(positions, 0, round % 2 == 0 ? positionCount : 0);
            Expr[] roots = [Draw(3), Draw(3), Draw(1)];
            double[] together = new double[roots.Length * points];
            new Formula(roots).Sample([0.7], positions, times, together, roots.Length);
            Assert.Equal(
                roots.SelectMany(root =>
                    Enumerable
                        .Range(0, points)
                        .Select(point =>
                            new Formula(root).At([0.7], positions[point % positionCount], times[point % timeCount])
                        )
                ),
                together
            );
        }

        Knots Steps() => new([0, 1, 2.5], IsLinear: random.Next(2) == 0);

        Expr Draw(int depth) =>
            random.Next(depth == 0 ? 4 : 10) switch
            {
                0 => algebra.Parameter(0),
                1 => algebra.Position(Axis.Age),
                2 => algebra.Time,
                3 => algebra.Lookup(
                    new Lookup(Steps(), Steps(), [.. Enumerable.Range(0, 9).Select(_ => random.NextDouble())]),
                    algebra.Position(Axis.Age),
                    algebra.Time
                ),
                4 => algebra.Make(Op.Exp, Draw(depth - 1)),
                _ => algebra.Make(Binary[random.Next(Binary.Length)], Draw(depth - 1), Draw(depth - 1)),
            };
    }
}
