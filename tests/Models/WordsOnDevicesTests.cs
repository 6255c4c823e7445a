namespace HepBGpu.Tests.Models;

/// <summary>
/// The words that reach the kernel, against closed forms. They share two models, since a device takes long to compile
/// one.
/// </summary>
[Trait("Category", "Device")]
public sealed class WordsOnDevicesTests
{
    [Fact]
    public void FunctionsMatricesAndTheSecondAxis()
    {
        var run = new Exact(
            """
            grid age_max = 2, tau_max = 3, years = 4
            strata risk = low, high
            compartment N over age
            compartment C, T over tau
            compartment X by risk
            matrix contacts over risk = ((1, 2), (3, 4))
            parameter width = 1
            birth N, C = 1
            initial N = 1
            flow C -> T at tau 2.25 share 0.75
            source X = mix(contacts, if(high, 0.1, 0.2), 1) / 12 per month
            total saw = mod(t, 0.75)
            output banded = integral(floor(a / width) * tanh(a / width) * N)
            output of_state = tanh(X_low) + floor(X_low + 0.05)
            output late = at(T, 2.5)
            """,
            """
            sweep = { design = "grid", parameters.width = [1.25] }
            output.series = ["T", "X", "saw", "banded", "of_state", "late"]
            """
        );
        run.Is("T", t => 0.75 * Math.Clamp(t - 2.25, 0, 0.75));
        run.Is("X", t => 1.4 * t);
        run.Is("saw", t => (Math.Floor(t / 0.75) * 0.75 * 0.75 + Math.Pow(t % 0.75, 2)) / 2);
        run.Is("banded", _ => 1.25 * Math.Log(Math.Cosh(1.6) / Math.Cosh(1)));
        run.Is("of_state", t => Math.Tanh(0.4 * t) + Math.Floor(0.4 * t + 0.05));
        run.Is("late", t => t > 2.5 ? 0.75 : 0);
    }

    [Fact]
    public void TwoAxesAndAKernel()
    {
        var run = new Exact(
            """
            grid age_max = 1, years = 0.25
            compartment N over age
            compartment V, W over age, tau
            birth N, W = 1
            initial N = 1
            flow N -> V at 0.1
            source N = 0.1 * N
            flow V, W -> out at 0.2 * tau + 0.1 * a
            total felt = integral(a * integral(exp(a * a2) * N(a2)))
            """,
            "grid.tolerance = 5e-3\noutput.profiles = \"none\""
        );
        static double Kept(double a, double tau) => Math.Exp(-0.05 * tau * tau - 0.1 * a * tau);
        run.Is("V", t => 0.1 * Exact.Integral(tau => Exact.Integral(a => Kept(a, tau), tau, 1, 20), 0, t, 20));
        run.Is("W", t => Exact.Integral(a => Kept(a, a), 0, t));
        run.Is("felt", t => (Math.E - 2) * t);
    }
}
