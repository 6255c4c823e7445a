using HepBGpu.Models.Expressions;

namespace HepBGpu.Scenarios.Checks;

/// <summary>Where some functions jump or kink, along position or along time.</summary>
internal sealed class Breaks
{
    private readonly Switches swept;
    private readonly Switches moving;
    private readonly double from;
    private readonly double to;

    public Breaks(Study study, List<Expr> switches, bool inTime)
    {
        Varies axes = switches.Aggregate(Varies.None, (all, difference) => all | difference.Varies);
        (from, to) = inTime ? (study.Grid.Start, study.Grid.End) : (0, study.Grid.Length(axes));
        (Varies along, Varies across) = inTime ? (Varies.Time, Varies.Position) : (Varies.Position, Varies.Time);
        List<Expr> differences = switches.FindAll(difference => difference.Has(along) && !difference.Has(Varies.State));

        // A switch that depends on both breaks in time where it passes position zero.
        List<Expr> still = differences.FindAll(difference => inTime || !difference.Has(across));
        Fixed = new Switches(still.Where(difference => !study.IsSwept(difference)), inTime).Find(
            study.NewParameters(),
            from,
            to
        );
        swept = new Switches(still.Where(study.IsSwept), inTime);
        moving = new Switches(differences.Except(still), inTime);
        AreAllShared = !differences.Exists(study.IsSwept);
    }

    public bool AreAllShared { get; }

    /// <summary>The breaks that all members have at all times.</summary>
    public double[] Fixed { get; }

    public bool Moves => !moving.IsEmpty;
    public bool AreAllFixed => swept.IsEmpty && !Moves;
    public bool IsEmpty => Fixed.Length == 0 && AreAllFixed;

    /// <summary>How many of some sorted breaks lie at or before a point.</summary>
    public static int CountUpTo(double[] sorted, double point) =>
        Array.BinarySearch(sorted, point) is int index && index < 0 ? ~index : index + 1;

    public static Breaks In(Study study, IEnumerable<Expr> functions, bool inTime) =>
        new(study, Switches.Differences(study.Model.Algebra, functions), inTime);

    public double[] Of(double[] parameters) => Merge(Fixed, swept.Find(parameters, from, to));

    /// <summary>Adds the breaks in position that move with time.</summary>
    public double[] At(double time, double[] parameters, double[] still) =>
        Merge(still, moving.Find(parameters, from, to, time));

    private static double[] Merge(double[] some, double[] more) =>
        more.Length == 0 ? some
        : some.Length == 0 ? more
        : [.. some.Union(more).Order()];
}
