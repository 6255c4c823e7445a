using HepBGpu.Solver.Steady;

namespace HepBGpu.Analysis;

/// <summary>What an analysis assumed, or, as a warning, why it may be wrong.</summary>
internal sealed record Remark(string Text, bool IsWarning = false)
{
    public static readonly Remark UnsureStability = new(
        "an eigenvalue is too near the imaginary axis, or oscillates too fast, to be sure of a state's stability",
        IsWarning: true
    );

    public static readonly Remark Unsettled = new(
        "the disease-free state is unstable even without infection, so the population will not be there and r0 may not "
            + "be its threshold. Look for cycles, or for a compartment that is empty there but grows by itself",
        IsWarning: true
    );

    public override string ToString() => $"{(IsWarning ? "warning" : "note")}: {Text}";

    public static IEnumerable<Remark> On(Setting setting)
    {
        Remark? population = setting.Population switch
        {
            Population.Proportions => new(
                "the population has no size that it settles to, so states are its stable age distribution with a "
                    + "total of 1, and thresholds are for the infected proportion"
            ),
            Population.InitialSize when !Equilibria.IsSteadySize(setting.Growth) => new(
                "infection depends on the size of the population, which grows or shrinks, so thresholds hold only at "
                    + "its initial size. Divide the force of infection by the population for one that lasts",
                IsWarning: true
            ),
            Population.InitialSize or Population.InitialGroups => new(
                "births match deaths while there is no disease, so the population is taken at its initial size"
            ),
            Population.Outbreak => new(
                "there are no births, so thresholds are for an outbreak in the initial population, with its infected "
                    + "and recovered counted as susceptible"
            ),
            _ => null,
        };
        Remark? imports = setting.HasImports
            ? new(
                "infection is imported, so it never dies out: thresholds and the disease-free state are with that off, "
                    + "and endemic states with it on"
            )
            : null;
        return ((Remark?[])[population, imports]).OfType<Remark>();
    }

    public static IEnumerable<Remark> OnExpansion(double error, double tolerance) =>
        error == 0
            ? []
            :
            [
                new(
                    $"the last refinement of tau or of a kernel changed the figures by a share of {error:0e+0}",
                    error > tolerance
                ),
            ];

    public static IEnumerable<Remark> On(Search search) =>
        search switch
        {
            Search.FromGuesses =>
            [
                new(
                    "endemic states were sought from many guesses, as one force does not decide them, so a pair "
                        + "could be missed"
                ),
            ],
            Search.Incomplete =>
            [
                new("the search for endemic states broke off or left a gap, so there may be more", IsWarning: true),
            ],
            Search.NotMade => [new("endemic states at any other size of the population were not looked for")],
            _ => [],
        };
}
