namespace HepBGpu.Tests.Models.Expansion;

/// <summary>Kernels of two ages, against closed forms.</summary>
public sealed class KernelTests
{
    /// <summary>N is exp(-0.02 a) up to age t, and zero beyond.</summary>
    private const string Filling = """
        grid age_max = 60, years = 60
        compartment N over age
        birth N = 1
        flow N -> out at 0.02
        parameter width = 8
        let force = integral(beta(a, a2) * N(a2))
        output at20 = at(force, 20)

        """;

    private const string Sparse = "output = { every = 5, profiles = \"none\" }\n";

    [Fact]
    public void AKernelThatDoesNotSeparateIsIntegratedOverThePartnersAge()
    {
        var run = new Exact(
            """
            grid age_max = 1, years = 1
            compartment N over age
            birth N = 1
            initial N = 1
            let force = integral(exp(a * a2) * N(a2))
            total felt = integral(a * force)
            """,
            "grid.tolerance = 1e-3\noutput.profiles = \"none\""
        );
        run.Is("felt", t => (Math.E - 2) * t);
    }

    [Theory]
    [InlineData(1e-3, 5)]
    [InlineData(1e-5, 20)]
    public void AGaussianMeetsTheToleranceAtEachSweptWidth(double tolerance, double narrower)
    {
        var run = new Exact(
            Filling + "rate beta(a, a2) = exp(-((a - a2) / width)^2)",
            $"{Sparse}grid.tolerance = {tolerance}\n"
                + $"sweep = {{ design = \"grid\", parameters.width = [{narrower}, 30] }}"
        );
        foreach ((int member, double width) in ((double[])[narrower, 30]).Index())
        {
            run.Is(
                "at20",
                t => Exact.Integral(s => Math.Exp(-Math.Pow((20 - s) / width, 2) - 0.02 * s), 0, t, 1000),
                member
            );
        }
    }

    [Fact]
    public void AKinkWhereTheAgesMeetConvergesToo()
    {
        var run = new Exact(
            Filling + "rate beta = exp(-abs(a - a2) / 10)\noutput mean = integral(force)",
            "output = { series = [\"mean\"], profiles = \"none\" }"
        );
        run.Is("mean", t =>
            Exact.Integral(s => 10 * (2 - Math.Exp(-s / 10) - Math.Exp((s - 60) / 10)) * Math.Exp(-0.02 * s), 0, t)
        );
    }

    /// <summary>
    /// With x = 1 + e^(λt) cos(a - t) at the inflow and the start, that is the solution throughout: over a whole
    /// period, exp(cos(a - a2)) multiplies a constant by 2π I₀(1) and a wave by 2π I₁(1).
    /// </summary>
    [Fact]
    public void AKernelFeedsBack()
    {
        const double I0 = 1.2660658777520084,
            I1 = 0.5651591039924851;
        var run = new Exact(
            $"""
            grid age_max = {2 * Math.PI}, years = 4
            compartment X over age
            source X = 0.2 / (2 * pi) * integral(exp(cos(a - a2)) * X(a2))
            birth X = exp({0.2 * I0} * t) + exp({0.2 * I1} * t) * cos(t)
            initial X = 1 + cos(a)
            output wave = integral(cos(a - t) * X)
            """,
            "grid.tolerance = 1e-5"
        );
        run.Is("X", t => 2 * Math.PI * Math.Exp(0.2 * I0 * t));
        run.Is("wave", t => Math.PI * Math.Exp(0.2 * I1 * t));
    }

    [Theory]
    [InlineData("3", 3, 0)]
    [InlineData("a * a2 + 1", 1, 20)]
    [InlineData("if(a > 15, 2 + a2, 7) / (1 + a / 20)", 1, 0.5)]
    public void WhatSeparatesIsNotApproximated(string kernel, double constant, double slope)
    {
        using var sandbox = new Sandbox();
        string model = $"{Filling}rate beta = {kernel}";
        Assert.False(sandbox.Model(model).Study.Model.NeedsExpansion);
        new Exact(model, Sparse).Is("at20", t =>
            Exact.Integral(s => (constant + slope * s) * Math.Exp(-0.02 * s), 0, t)
        );
    }

    [Fact]
    public void TheAgesMayBeExchangedAndTheRangeCut() =>
        new Exact(Filling + "rate beta = a * a2^2\noutput x = at(integral(beta(a2, a) * N(a2), 0, 30), 2)", Sparse).Is(
            "x",
            t => Exact.Integral(s => 4 * s * Math.Exp(-0.02 * s), 0, Math.Min(t, 30))
        );

    [Theory]
    [InlineData("rate beta = a - a2", "at a2 = 1.875")]
    [InlineData("rate beta = a2\nflow N -> out at beta", "If a2 is meant as a parameter")]
    [InlineData("rate beta = a2\nlet x = integral(beta * N)", "Write I(a2)")]
    [InlineData("rate beta = a2\nlet x = integral(min(a, N(a2)))", "no kernel times")]
    [InlineData("rate beta = a * a2\nintegral x = beta * N(a2)", "let x = integral(...)")]
    [InlineData("rate beta = a2\nlet x = beta(a2)", "A kernel takes both ages")]
    [InlineData("rate beta = 1\nparameter a2 = 3", "'a2' is declared at")]
    [InlineData("rate beta(a) = 1", "Only a kernel lists its variables")]
    [InlineData("rate beta = 1\nlet x = N(a2 + 1)", "unknown function 'N'")]
    public void AMistakeIsNamed(string lines, string expected) =>
        Assert.Contains(expected, Exact.Refusal(Filling + lines));
}
