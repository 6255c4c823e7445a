using HepBGpu.Core;

namespace HepBGpu.Results;

/// <summary>The names in a results file that are not the user's.</summary>
internal static class DatasetNames
{
    public const string Member = "member";
    public const string Time = "time";
    public const string Age = "age";
    public const string Tau = "tau";
    public const string ProfileTime = "profile_time";
    public const string Status = "status";
    public const string Step = "step";
    public const string ErrorEstimate = "error_estimate";
    public const string ProfileErrorEstimate = "profile_error_estimate";
    public const string FloatBits = "float_bits";

    private static readonly string[] Fixed =
    [
        Member,
        Time,
        Age,
        Tau,
        ProfileTime,
        Status,
        Step,
        ErrorEstimate,
        ProfileErrorEstimate,
        FloatBits,
    ];

    public static string Profile(string compartment) => compartment + "_by_age";

    /// <summary>The file is flat, so a series or swept parameter cannot take a name that the file uses.</summary>
    /// <param name="names">The user's names.</param>
    /// <param name="structured">The compartments that can have profiles.</param>
    public static void RefuseClashes(IEnumerable<LocatedText> names, IEnumerable<string> structured)
    {
        HashSet<string> taken = [.. Fixed, .. structured.Select(Profile)];
        if (names.FirstOrDefault(name => taken.Contains(name.Text)) is LocatedText clash)
        {
            throw clash.Error($"the results file already has a dataset '{clash.Text}'", "Choose another name.");
        }
    }
}
