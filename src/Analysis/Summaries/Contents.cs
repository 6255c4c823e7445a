using HepBGpu.Core;
using HepBGpu.Results;
using HepBGpu.Results.Hdf5;
using HepBGpu.Results.Writers;

namespace HepBGpu.Analysis.Summaries;

/// <summary>The arrays of a results file, sorted by what they mean.</summary>
internal sealed class Contents(ResultFile file)
{
    public const string State = "state";
    public const string Stable = "stable";

    private static readonly string[] Bookkeeping =
    [
        DatasetNames.Member,
        DatasetNames.Status,
        DatasetNames.Step,
        DatasetNames.ErrorEstimate,
        DatasetNames.ProfileErrorEstimate,
        DatasetNames.FloatBits,
    ];

    private static readonly string[] Analysed = ["r0", "r_control", "growth_rate", "endemic_states"];

    public bool IsAnalysis => file.Text("content") == "analysis";

    public ResultArray[] Parameters => [.. Own(1).Where(array => !IsAnalysed(array))];

    /// <summary>
    /// What was computed: one number a member, a series over time, or a number for each endemic state.
    /// </summary>
    public ResultArray[] Outcomes =>
        [.. Own(1).Where(IsAnalysed), .. Own(2).Where(array => !IsAnalysis || array.Name != Stable)];

    public ResultArray[] Series => [.. Own(2).Where(array => array.Dimensions[1] == DatasetNames.Time)];

    /// <summary>By member, then by time or state, then by age or time since infection.</summary>
    public ResultArray[] Profiles => [.. Own(3)];

    /// <summary>The array of this name among those that suit a purpose.</summary>
    public ResultArray Named(string name, IReadOnlyList<ResultArray> among, string what) =>
        among.FirstOrDefault(array => array.Name == name)
        ?? throw new InputException(
            Location.Printable($"{file.Path}: the file has no {what} '{name}'. " + MendFor(name, among))
        );

    /// <summary>Where a year lies along an array's time; without a year, its end.</summary>
    public int IndexAt(ResultArray array, double? year)
    {
        if (array.Dimensions is [_, DatasetNames.Time or DatasetNames.ProfileTime, ..])
        {
            return IndexAt(file.Numbers(array.Dimensions[1]), year, $"{file.Path}: '{array.Name}'");
        }
        return year is null
            ? 0
            : throw new InputException($"{file.Path}: '{array.Name}' does not run over time. Leave out --at.");
    }

    public static int IndexAt(IReadOnlyList<double> times, double? year, string subject)
    {
        double wanted = year ?? times[^1];
        int nearest = Enumerable.Range(0, times.Count).MinBy(index => Math.Abs(times[index] - wanted));

        // The slack lets a time be typed as messages show it.
        double slack = times.Count == 1 ? 1e-6 : 1e-3 * (times[^1] - times[0]) / (times.Count - 1);
        return Math.Abs(times[nearest] - wanted) <= slack
            ? nearest
            : throw new InputException(
                $"{subject} is not kept at {Numbers.Show(wanted)}. It runs from {Numbers.Show(times[0])} to "
                    + $"{Numbers.Show(times[^1])}, and the nearest time is {times[nearest]:0.######}."
            );
    }

    private string MendFor(string name, IReadOnlyList<ResultArray> among)
    {
        if (among.Count == 0)
        {
            return "It has none at all.";
        }
        bool wantsMissingProfile =
            Profiles.Length == 0 && name.EndsWith(DatasetNames.Profile(""), StringComparison.Ordinal);
        return wantsMissingProfile
            ? "It keeps no profiles: list their times in 'profiles' under [output], and run again."
            : Spelling.Suggest(name, among.Select(array => array.Name));
    }

    private bool IsAnalysed(ResultArray array) =>
        IsAnalysis && (Analysed.Contains(array.Name) || AnalysisWriter.IsAdded(array));

    private IEnumerable<ResultArray> Own(int rank) =>
        file.Arrays.Where(array =>
            array.IsByMember
            && array.Type is not null
            && array.Dimensions.Length == rank
            && !Bookkeeping.Contains(array.Name)
        );
}
