using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Expansion;

/// <summary>Writes the expressions of a bound model anew, with sums in place of integrals over tau and a2.</summary>
/// <param name="algebra">The expanded model's. The written one is only read, so threads may share it.</param>
/// <param name="kernels">Expands the integrals over a2.</param>
internal sealed class Translator(Algebra algebra, KernelExpansion kernels)
{
    /// <summary>Keeps a root or a logarithm of the age at entry defined.</summary>
    private const double NearlyZero = 1e-14;

    private readonly Dictionary<Key, Expr> translated = [];

    /// <summary>The new symbols, by the written symbol and the slice.</summary>
    private readonly Dictionary<Key, Expr> symbols = [];
    private readonly List<Slice> slices = [];

    public void Add(Part part, Expr symbol)
    {
        symbols[new Key(part.Whole.Symbol, part.Slice)] = symbol;
        if (part.Slice is not null && !slices.Contains(part.Slice))
        {
            slices.Add(part.Slice);
        }
    }

    /// <summary>With tau as it is for one slice, where a compartment over both axes is that slice of it.</summary>
    public Expr Of(Expr node, Slice? slice = null)
    {
        var key = new Key(node, node.Has(Varies.Tau | Varies.AgeState) ? slice : null);
        return translated.GetValueOrDefault(key) ?? (translated[key] = Translate(node, key.Slice));
    }

    private Expr Translate(Expr node, Slice? slice) =>
        node.Op switch
        {
            Op.Number => algebra.Number(node.Value),
            Op.Parameter => algebra.Parameter(node.Index),
            Op.Time => algebra.Time,
            Op.Position => slice?.Tau ?? algebra.Position(node.Axis),
            Op.Compartment => symbols.GetValueOrDefault(new Key(node, null))
                ?? (slice is null ? OverTau(node) : symbols.GetValueOrDefault(new Key(node, slice), algebra.Zero)),
            Op.Integral => algebra.Integral(node.Axis, Of(node[0])),
            Op.OverTau => OverTau(node[0]),
            Op.OverPartners => kernels.Of(Of(node[0], slice), Of(node[1][0])),
            Op.Pulse when slice is not null => slice.Crossing(algebra, Of(node[1])),
            Op.Lookup => algebra.Lookup(node.Table!, Of(node[0], slice), Of(node[1])),
            _ => Guarded(node, slice, Array.ConvertAll(node.Arguments, argument => Of(argument, slice))),
        };

    private Expr OverTau(Expr density) => algebra.Sum([.. slices.Select(slice => Of(density, slice))]);

    /// <summary>
    /// Nobody has a tau above their age, but the scheme works out rates there. So a - tau goes below zero by no more
    /// than a piece needs to see a smooth function, and what has no value there takes its value at zero.
    /// </summary>
    private Expr Guarded(Expr node, Slice? slice, Expr[] arguments)
    {
        if (slice is null || !node.Has(Varies.Tau) || !node.Has(Varies.Age))
        {
            return algebra.Make(node.Op, arguments);
        }
        if (node.IsRoot && node[0].Has(Varies.Tau) && node[0].Has(Varies.Age))
        {
            arguments[0] = algebra.Make(Op.Max, arguments[0], algebra.Number(NearlyZero));
        }
        Expr value = algebra.Make(node.Op, arguments);
        if (node is not { Op: Op.Subtract, Arguments: [{ Op: Op.Position, Axis: Axis.Age }, { Op: Op.Position }] })
        {
            return value;
        }
        return slice switch
        {
            Cohort { Clock.Op: Op.Position } cohort => cohort.Origin,
            Node own => algebra.If(
                algebra.Make(Op.Less, arguments[0], own.Mesh.StartOf(own)),
                algebra.Subtract(own.Mesh.StartOf(own), own.Tau),
                value
            ),
            _ => algebra.Make(Op.Max, value, algebra.Zero),
        };
    }

    private sealed record Key(Expr Node, Slice? Slice);
}
