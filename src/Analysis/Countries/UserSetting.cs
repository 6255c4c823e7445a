using System.Globalization;
using System.Text.RegularExpressions;
using HepBGpu.Core;

namespace HepBGpu.Analysis.Countries;

/// <summary>
/// A parameter that <c>--set</c> gives. It is written into each scenario, which so stays the whole record.
/// </summary>
internal sealed partial record UserSetting(string Name, string Value)
{
    /// <param name="text">NAME=VALUE.</param>
    /// <param name="isDrawn">Whether the fitted values and the natural history are drawn.</param>
    public static UserSetting Parse(string text, bool isDrawn)
    {
        string shown = $"--set {Location.Printable(text)}";
        if (Assignment().Match(text) is not { Success: true, Groups: [_, { Value: var name }, { Value: var value }] })
        {
            throw new InputException(
                $"{shown}: expected a parameter and its value, as in treatment_cost=40. "
                    + "For anything else, edit the scenario that is written and run that."
            );
        }
        if (
            Policy.AllGoals.Any(goal => goal.Parameter == name || goal.Settings.Any(set => set.Name == name))
            || name == "discount"
        )
        {
            throw new InputException(
                $"{shown}: the policies set this. The present coverage is series_coverage and birth_coverage. "
                    + "For another policy, edit one of the scenarios that are written and give it to `hepb compare`."
            );
        }
        if (isDrawn && CountryDraws.Names.Contains(name))
        {
            throw new InputException(
                $"{shown}: this is drawn anew for each member. Leave out --draws, or the setting."
            );
        }
        bool isNumber =
            double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number);
        return new(
            name,
            isNumber ? number.ToString(CultureInfo.InvariantCulture) : CountryScenario.Quoted(value.Trim('"'))
        );
    }

    /// <summary>
    /// Each takes the place of its name's line, or else joins the end of [parameters], which comes last.
    /// </summary>
    public static string WrittenInto(string scenario, IReadOnlyList<UserSetting> settings)
    {
        List<string> lines = [.. scenario.TrimEnd('\n').Split('\n')];
        int first = lines.IndexOf("[parameters]");
        foreach ((string name, string value) in settings)
        {
            string line = $"{name} = {value}  # from --set";
            int place = lines.FindIndex(first, old => old.StartsWith($"{name} = ", StringComparison.Ordinal));
            if (place >= 0)
            {
                lines[place] = line;
            }
            else
            {
                lines.Add(line);
            }
        }

        // A coverage of the user's own leaves its parts unused, which a scenario may not have.
        bool IsOrphan(string line) =>
            CoveragePart().Match(line) is { Success: true, Value: var part }
            && !lines.Exists(other => other != line && other.Contains(part, StringComparison.Ordinal));
        return string.Concat(lines.Select(line => $"{(IsOrphan(line) ? "# " : "")}{line}\n"));
    }

    [GeneratedRegex(@"\A\s*([A-Za-z_]\w*)\s*=\s*(\S.*?)\s*\z")]
    private static partial Regex Assignment();

    [GeneratedRegex(@"\A(early|reported)_\w+(?= = \{)")]
    private static partial Regex CoveragePart();
}
