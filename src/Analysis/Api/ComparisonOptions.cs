using HepBGpu.Analysis.Impact;

namespace HepBGpu;

/// <summary>
/// For <see cref="Hepb.Compare"/>. A series that is named must be in every scenario; a usual one is skipped if not.
/// </summary>
public sealed class ComparisonOptions : SimulationOptions
{
    /// <summary>The path of a table of members, such as a posterior, in place of every scenario's sweep.</summary>
    public string? Draws { get; init; }

    /// <summary>The output time to count from; by default the start.</summary>
    public double? From { get; init; }

    /// <summary>The output time to count up to; by default the end.</summary>
    public double? To { get; init; }

    /// <summary>
    /// The share a year, such as 0.03, by which costs and DALYs are discounted back to <see cref="From"/>. It also sets
    /// a model's parameter <c>discount</c>.
    /// </summary>
    public double? Discount { get; init; }

    /// <summary>The prevalence to get below; by default 0.001.</summary>
    public double Target { get; init; } = CompareOptions.UsualTarget;

    /// <summary>The series of infections a year; by default <c>new_chronic_infections</c>.</summary>
    public string? Infections { get; init; }

    /// <summary>The series of deaths a year; by default <c>deaths</c>.</summary>
    public string? Deaths { get; init; }

    /// <summary>The series of DALYs a year; by default <c>dalys</c>.</summary>
    public string? Dalys { get; init; }

    /// <summary>The series of cost a year; by default <c>cost</c>.</summary>
    public string? Cost { get; init; }

    /// <summary>The series of doses a year; by default <c>doses</c>.</summary>
    public string? Doses { get; init; }

    /// <summary>The series to hold against <see cref="Target"/>; by default <c>hbsag_under5</c>.</summary>
    public string? Prevalence { get; init; }

    /// <summary>What <see cref="ComparisonResult.Choose"/> will be asked, to be checked before the work.</summary>
    internal double? Willingness { get; init; }
}
