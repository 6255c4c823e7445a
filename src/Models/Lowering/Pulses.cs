using HepBGpu.Kernels.Scheme;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Lowering;

/// <summary>
/// Puts a model's pulses in the forms that the kernel takes. Pulses that coincide for a member form a group, and the
/// host gives each pulse's group as a further parameter.
/// </summary>
internal sealed class Pulses(Algebra algebra, List<Expr> all, int firstParameter)
{
    private readonly Dictionary<Expr, Expr> integrals = [];

    public List<Expr> All { get; } = all;

    /// <summary>The group that acts in this attempt, and the one at the left edge of the element in hand.</summary>
    public Expr GroupNow { get; } = algebra.Compartment(-2, Axis.None);
    public Expr GroupHere { get; } = algebra.Compartment(-3, Axis.Age);

    /// <summary>One where the pulse acts, or else zero.</summary>
    public Expr Acts(Expr pulse) =>
        algebra.Make(
            Op.Equal,
            pulse.Has(Varies.Position) ? GroupHere : GroupNow,
            algebra.Parameter(firstParameter + All.IndexOf(pulse))
        );

    /// <summary>
    /// A function away from the positions of pulses. A pulse in time becomes a rate, and one at a position within an
    /// integral becomes that integral's only function of position.
    /// </summary>
    public Expr Between(Expr function) =>
        All.Count == 0
            ? function
            : algebra.RewriteOutsideIntegrals(Prepare(function), node => node.Op == Op.Pulse ? algebra.Zero : null);

    /// <summary>What the pulses at an edge add to a compartment with this slope.</summary>
    public Expr Jump(Expr slope, Axis axis) =>
        algebra.Sum([.. On(axis).Select(pulse => algebra.Multiply(Acts(pulse), Strength(Prepare(slope), pulse)))]);

    private IEnumerable<Expr> On(Axis axis) => All.Where(pulse => pulse[0].Axis == axis);

    private Expr Prepare(Expr function) => algebra.Rewrite(function, node => node.Op switch
            {
                Op.Pulse when node.Has(Varies.Time) => algebra.Multiply(Acts(node), algebra.Number(Mode.PulseRate)),
                Op.Integral => Split(node),
                _ => null,
            });

    private Expr Split(Expr integral)
    {
        if (!integrals.TryGetValue(integral, out Expr? sum))
        {
            Expr integrand = Prepare(integral[0]);
            sum = algebra.Integral(integral.Axis, Between(integral[0]));
            foreach (Expr pulse in On(integral.Axis))
            {
                sum = algebra.Add(
                    sum,
                    algebra.Integral(integral.Axis, algebra.Multiply(pulse, Strength(integrand, pulse)))
                );
            }
            integrals[integral] = sum;
        }
        return sum;
    }

    private Expr Strength(Expr function, Expr pulse) =>
        algebra.RewriteOutsideIntegrals(Impulses.Strength(algebra, function, pulse), node =>
            node == pulse[0] ? pulse[1] : null
        );
}
