using System.Text.Json;

namespace HepBGpu.Tests.Support;

/// <summary>Runs the analysis commands, and the plain quadrature that their answers are held against.</summary>
internal static class Analyse
{
    public static JsonElement Json(string command, string scenario, params string[] more) =>
        Sandbox.Hepb([command, scenario, "--json", .. more]).Json;

    public static string Scenario(this Sandbox sandbox, string model, string rest = "")
    {
        sandbox.Write("model.hepb", model);
        return sandbox.Write("scenario.toml", $"model = \"model.hepb\"\n{rest}");
    }

    public static JsonElement[] List(this JsonElement parent, string key) =>
        [.. parent.GetProperty(key).EnumerateArray()];

    public static bool IsStable(this JsonElement state) => state.GetProperty("stable").GetBoolean();

    public static double Carriage(double age) => Math.Exp(-0.645 * Math.Pow(age, 0.455));

    /// <summary>Simpson's rule in the fourth root of age, which smooths the carriage at birth.</summary>
    public static double Integral(double end, Func<double, double> function)
    {
        const int Pieces = 2000;
        return Enumerable
                .Range(1, Pieces)
                .Sum(index =>
                    (
                        index == Pieces ? 1
                        : index % 2 == 1 ? 4
                        : 2
                    )
                    * 4
                    * Math.Pow((double)index / Pieces, 3)
                    * function(end * Math.Pow((double)index / Pieces, 4))
                )
            * end
            / (3 * Pieces);
    }

    /// <summary>Classical Runge-Kutta from age zero, in the square root of age.</summary>
    public static double[] AgeIntegrator(double end, double[] start, Func<double, double[], double[]> slope)
    {
        const int Steps = 4000;
        double h = Math.Sqrt(end) / Steps;
        double[] Scaled(double root, double[] x) => [.. slope(root * root, x).Select(value => 2 * root * value)];
        double[] Along(double[] x, double[] k, double share) =>
            [.. x.Zip(k, (value, change) => value + share * h * change)];
        double[] state = start;
        for (int step = 0; step < Steps; step++)
        {
            double[] k1 = Scaled(step * h, state);
            double[] k2 = Scaled((step + 0.5) * h, Along(state, k1, 0.5));
            double[] k3 = Scaled((step + 0.5) * h, Along(state, k2, 0.5));
            double[] k4 = Scaled((step + 1) * h, Along(state, k3, 1));
            state = Along(Along(Along(Along(state, k1, 1.0 / 6), k2, 1.0 / 3), k3, 1.0 / 3), k4, 1.0 / 6);
        }
        return state;
    }
}
