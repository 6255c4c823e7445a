using HepBGpu.Kernels.Arithmetic;

namespace HepBGpu.Tests.Kernels;

/// <summary>The GPU's elementary functions, run here, against the runtime's in f64.</summary>
public sealed class ElementaryTests
{
    private static readonly double[] Special =
    [
        0,
        1,
        -1,
        2,
        -2,
        3,
        -3,
        0.5,
        -0.5,
        1e-40,
        1e-310,
        1e30,
        -1e30,
        3e38,
        1.7e308,
        800,
        -800,
        double.PositiveInfinity,
        double.NegativeInfinity,
        double.NaN,
    ];

    [Fact]
    public void InDoubleTheyAreWithinAFewUnitsOfTheLastPlace() =>
        Check<Real64>(x => x.Value, Math.Pow(2, -52), 708, 1e6);

    [Fact]
    public void InSingleToo() => Check<Real32>(x => x.Value, Math.Pow(2, -23), 87, 12000);

    private static void Check<T>(Func<T, double> value, double unit, double largestLog, double largestAngle)
        where T : unmanaged, ILanes<T>, IReal<T>
    {
        var random = new Random(11);
        for (int trial = 0; trial < 20000; trial++)
        {
            double scale = Math.Pow(10, -4 * random.NextDouble());
            T exponent = Draw(largestLog * scale);
            T positive = Math.Exp(Draw(largestLog * scale * scale));
            T angle = Draw(largestAngle * scale * scale);
            Close(Math.Exp(value(exponent)), Elementary<T>.Exp(exponent), 2);
            Close(Math.Log(value(positive)), Elementary<T>.Log(positive), 3);
            Assert.InRange(value(Elementary<T>.Sin(angle)) - Math.Sin(value(angle)), -2 * unit, 2 * unit);
            Assert.InRange(value(Elementary<T>.Cos(angle)) - Math.Cos(value(angle)), -2 * unit, 2 * unit);
            T small = value(exponent) * scale / 20;
            Close(Math.Tanh(value(small)), Elementary<T>.Tanh(small), 3);
            Assert.Equal(Math.Floor(value(angle)), value(Elementary<T>.Floor(angle)));
            Power(Math.Exp(Draw(8)), Draw(8));
            Power(-Math.Exp(Draw(8)), random.Next(-8, 9));
        }
        foreach (T x in Special.Select(number => (T)number))
        {
            Close(Math.Exp(value(x)), Elementary<T>.Exp(x), 2);
            Close(Math.Log(value(x)), Elementary<T>.Log(x), 3);
            Assert.Equal(double.IsFinite(value(x)), Math.Abs(value(Elementary<T>.Sin(x))) <= 1);
            Close(Math.Tanh(value(x)), Elementary<T>.Tanh(x), 3);
            Assert.Equal(Math.Floor(value(x)), value(Elementary<T>.Floor(x)));
            Array.ForEach(Special, y => Power(x, y));
        }

        double Draw(double most) => most * (2 * random.NextDouble() - 1);

        void Power(T x, T y) =>
            Close(
                Math.Pow(value(x), value(y)),
                Elementary<T>.Pow(x, y),
                2 + 3 * Math.Abs(value(y) * Math.Log(Math.Abs(value(x))))
            );

        void Close(double exact, T found, double units)
        {
            double rounded = value(exact);
            double allowed = units * unit * Math.Abs(exact) + (T.IsSingle ? float.Epsilon : double.Epsilon);
            Assert.True(
                rounded.Equals(value(found))
                    || (double.IsFinite(rounded) && rounded != 0 && Math.Abs(value(found) - exact) <= allowed),
                $"{value(found)} is not {exact}"
            );
        }
    }
}
