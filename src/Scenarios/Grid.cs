using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Scenarios;

/// <summary>How far a run goes towards its tolerance.</summary>
internal enum Effort
{
    /// <summary>Until two levels agree.</summary>
    Checked,

    /// <summary>The first level, with no estimate of its error.</summary>
    FirstLevel,

    /// <summary>
    /// The same, but no edge follows the steps of a table. Totals over age hold, and cohorts are smeared.
    /// </summary>
    TotalsOnly,
}

/// <summary>The domain, the accuracy wanted, and when results are kept.</summary>
internal sealed record Grid
{
    public const double DefaultTolerance = 1e-4;

    /// <summary>Stands for age zero, on the living side of it.</summary>
    public const double JustBorn = 1e-14;

    public required double AgeMax { get; init; }
    public required double TauMax { get; init; }
    public required double Start { get; init; }
    public required double Years { get; init; }

    /// <summary>The spans between outputs; there is one more output than this.</summary>
    public required int Intervals { get; init; }
    public required double Tolerance { get; init; }

    /// <summary>Set when the profiles too must meet a tolerance.</summary>
    public double? ProfileTolerance { get; init; }

    /// <summary>No scenario can ask for less than the default.</summary>
    public Effort Effort { get; init; }

    /// <summary>Set when the scenario fixes the step.</summary>
    public int? FixedStepsPerOutput { get; init; }

    /// <summary>The outputs at which profiles are kept, in order.</summary>
    public int[] ProfileOutputs { get; init; } = [];

    /// <summary>The outputs that show the state before a pulse at their time, as the first always does.</summary>
    public int[] BeforePulses { get; init; } = [];
    public double AgeEvery { get; init; } = 1;

    /// <summary>Whether each odd point of a profile holds the mean between its neighbours.</summary>
    public bool KeepsMeans { get; init; }

    /// <summary>What to blame when the grid cannot be solved.</summary>
    public required Location Location { get; init; }

    /// <summary>A profile has as many points on either axis.</summary>
    public double TauEvery => AgeEvery * (TauMax / AgeMax);

    public Extent Extent => new(AgeMax, TauMax, Start, End);
    public double Every => Years / Intervals;
    public double End => Start + Years;
    public int Outputs => Intervals + 1;
    public bool KeepsProfiles => ProfileOutputs.Length > 0;
    public int ProfileAges => KeepsProfiles ? (int)(AgeMax / AgeEvery + 1e-9) + 1 : 0;

    public IEnumerable<double> Times => Enumerable.Range(0, Outputs).Select(TimeOf);
    public IEnumerable<double> ProfileTimes => ProfileOutputs.Select(TimeOf);
    public IEnumerable<double> Ages =>
        Enumerable.Range(0, ProfileAges).Select(index => Math.Round(index * AgeEvery, 12));

    public IEnumerable<double> Taus =>
        Enumerable.Range(0, ProfileAges).Select(index => Math.Round(index * TauEvery, 12));

    public double Length(Axis axis) => axis == Axis.Tau ? TauMax : AgeMax;

    /// <summary>Of the axis that something varies along, or of the longer if it varies along both.</summary>
    public double Length(Varies varies) =>
        (varies & Varies.Position) switch
        {
            Varies.Tau => TauMax,
            Varies.Age | Varies.Tau => Math.Max(AgeMax, TauMax),
            _ => AgeMax,
        };

    public double TimeOf(int output) => Start + Years * output / Intervals;
}
