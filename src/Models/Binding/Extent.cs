using HepBGpu.Core;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Models.Binding;

/// <summary>The lengths of the axes, and the calendar times of a run.</summary>
internal sealed record Extent(double AgeMax, double TauMax, double Start, double End)
{
    /// <summary>In years: how near to an end of its axis a pulse can still have an edge of its own.</summary>
    public const double JustInside = 1e-8;

    /// <summary>For a model that is bound without a scenario.</summary>
    public static Extent Largest { get; } = new(Limits.AgeMax, Limits.AgeMax, 0, Limits.Years);

    public double Length(Axis axis) => axis == Axis.Tau ? TauMax : AgeMax;
}
