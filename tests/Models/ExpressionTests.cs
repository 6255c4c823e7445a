namespace HepBGpu.Tests.Models;

public sealed class ExpressionTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^x^2", 512)]
    [InlineData("2^-x", 0.125)]
    [InlineData("2 ** x", 8)]
    [InlineData("10 - x - 2", 5)]
    [InlineData("36 / x / 2", 6)]
    [InlineData("1 + 2 * x", 7)]
    [InlineData("x > 2 and x <= 3", 1)]
    [InlineData("not x > 2 or x != 3", 0)]
    [InlineData("if(x == 3, 5, 6)", 5)]
    [InlineData("min(x, 7, 2) + max(x, -1) + abs(1 - x)", 7)]
    [InlineData("log(exp(x)) + sqrt(x^2) + cos(pi) + sin(0)", 5)]
    [InlineData("1e-1 * x + .5", 0.8)]
    public void NumbersParametersAndTheStateAllFollowOneGrammar(string expression, double expected)
    {
        foreach (string x in (string[])["let x = 3", "parameter x = 3", "compartment x\ninitial x = 3"])
        {
            Assert.Equal(
                expected,
                Solve.One(box.Model($"grid years = 1\ncompartment Y\n{x}\noutput y = {expression}")).Series("y")[1],
                1e-12
            );
        }
    }

    /// <summary>Lowering splits, collects and factors an expression; its value must survive that.</summary>
    [Fact]
    public void RandomExpressionsKeepTheirValueThroughLowering()
    {
        var random = new Random(11);
        (string Text, Func<double, double, double> Value)[] cases = [.. Enumerable.Range(0, 40).Select(_ => Grow(4))];
        Scenario scenario = box.Model(
            "grid age_max = 2, years = 1\ncompartment S over age\ncompartment X\nparameter k = 0\n"
                + "initial S = 1 + a\ninitial X = 0.7\n"
                + string.Join('\n', cases.Select((one, index) => $"integral y{index} = {one.Text}")),
            "grid = { start = 0.5, step = 0.015625 }\nsweep = { design = \"grid\", parameters.k = [1.3] }"
        );
        MemberResult result = Solve.One(scenario);
        Assert.All(cases, (one, index) =>
        {
            double Over(double from, double to) =>
                MathNet.Numerics.Integration.GaussLegendreRule.Integrate(a => one.Value(a, 1 + a), from, to, 32);
            Assert.Equal(Over(0, 1) + Over(1, 2), result.Series($"y{index}")[0], 1e-4);
        });

        (string, Func<double, double, double>) Grow(int depth)
        {
            if (depth == 0)
            {
                (string, Func<double, double, double>)[] leaves =
                [
                    ("a", (a, _) => a),
                    ("t", (_, _) => 0.5),
                    ("k", (_, _) => 1.3),
                    ("S", (_, s) => s),
                    ("X", (_, _) => 0.7),
                    ("1", (_, _) => 1),
                ];
                return leaves[random.Next(leaves.Length)];
            }
            ((string left, Func<double, double, double> x), (string right, Func<double, double, double> y)) = (
                Grow(depth - 1),
                Grow(random.Next(depth))
            );
            return random.Next(7) switch
            {
                0 => ($"({left} + {right})", (a, s) => x(a, s) + y(a, s)),
                1 => ($"({right} - {left})", (a, s) => y(a, s) - x(a, s)),
                2 => ($"({left} * {right})", (a, s) => x(a, s) * y(a, s)),
                3 => ($"({left} / (2 + sin({right})))", (a, s) => x(a, s) / (2 + Math.Sin(y(a, s)))),
                4 => ($"if(a < 1, {left}, {right})", (a, s) => a < 1 ? x(a, s) : y(a, s)),
                5 => ($"if(t > 1, {right}, {left})", x),
                _ => ($"(-{left})", (a, s) => -x(a, s)),
            };
        }
    }
}
