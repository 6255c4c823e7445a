using HepBGpu.Analysis;
using HepBGpu.Analysis.Impact;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;

namespace HepBGpu.Cli.Calibration;

/// <summary>The frontier, the acceptability curves and WHO's targets, as tables.</summary>
internal sealed class DecisionReport(Session session, WhoTargets targets, Decision decision)
{
    private const int MostPrices = 14;

    private readonly string[] names = ShortNames(decision.Names);

    /// <summary>Files' names without folder or extension, unless that makes two alike.</summary>
    public static string[] ShortNames(string[] paths)
    {
        string[] names = Array.ConvertAll(paths, path => Path.GetFileNameWithoutExtension(path));
        return names.Distinct().Count() == names.Length ? names : paths;
    }

    public static string Word(Standing standing) =>
        standing switch
        {
            Standing.OnFrontier => "on the frontier",
            Standing.Tied => "tied",
            Standing.Dominated => "dominated",
            _ => "extendedly dominated",
        };

    /// <summary>Where an option stands, and against what.</summary>
    public static string Describe(Placing placing, IReadOnlyList<string> names) =>
        (placing.Standing, placing.Against) switch
        {
            (Standing.OnFrontier, []) => "on the frontier: the cheapest",
            (Standing.OnFrontier, [int before]) =>
                $"on the frontier: {Estimates.Show(placing.CostPerDaly)} per DALY against {names[before]}",
            (Standing.Tied, [int twin]) => $"the same as {names[twin]}",
            (_, [int better]) => $"dominated by {names[better]}",
            (_, int[] mix) => $"extendedly dominated by a mix of {names[mix[0]]} and {names[mix[1]]}",
        };

    /// <summary>The median year in which a target is met, and its interval if that has a width.</summary>
    public static string Describe(Interval years, WhoTargets targets)
    {
        string Year(double time) =>
            double.IsInfinity(time) ? $"not by {Numbers.Show(targets.End)}"
            : time == targets.Start ? "already met"
            : Numbers.Show(time);
        return Year(years.Median) + (years.Low == years.High ? "" : $" ({Year(years.Low)} to {Year(years.High)})");
    }

    public void Write()
    {
        if (decision.Dropped > 0)
        {
            Heading(
                decision.Members == 0
                    ? "No member succeeded in every scenario, so there is no frontier and no year for a target."
                    : $"What follows uses the {Numbers.Members(decision.Members)} that succeeded in every scenario."
            );
        }
        if (decision.Acceptability is Acceptability acceptability)
        {
            WriteFrontier(acceptability.Frontier);
            WriteCurves(acceptability);
        }
        if (decision.Members > 0 && targets.Targets.Count > 0)
        {
            WriteTargets();
        }
    }

    /// <summary>Rounding must not turn a rare exception into certainty.</summary>
    private static string Percent(double share) =>
        share switch
        {
            > 0 and < 0.005 => "<1%",
            >= 0.995 and < 1 => ">99%",
            _ => $"{share:0%}",
        };

    /// <summary>Zero, and 1, 2 and 5 of each decade; or only the decades, if those would be too many.</summary>
    private static Choice[] RoundPrices(Choice[] curves)
    {
        Choice[] Starting(params string[] digits) =>
            Array.FindAll(curves, choice => digits.Contains($"{choice.Willingness:e1}"[..3]));
        Choice[] fine = Starting("0.0", "1.0", "2.0", "5.0");
        return fine.Length <= MostPrices ? fine : Starting("0.0", "1.0");
    }

    private void WriteFrontier(Frontier frontier)
    {
        Heading("The cost-effectiveness frontier, by rising cost:");
        (double cost, double dalys) = frontier.Options[0];
        session.WriteTable([
            ["", "cost added", "DALYs averted", ""],
            .. Enumerable
                .Range(0, names.Length)
                .OrderBy(option => frontier.Options[option])
                .Select(option =>
                    (string[])
                        [
                            names[option],
                            Estimates.Show(frontier.Options[option].Cost - cost),
                            Estimates.Show(dalys - frontier.Options[option].Dalys),
                            Describe(frontier.Placings[option], names)
                                + (frontier.Options[option].Cost < cost ? "; a saving" : ""),
                        ]
                ),
        ]);
    }

    private void WriteCurves(Acceptability acceptability)
    {
        if (acceptability.HasUncertainty)
        {
            Heading("The share of members in which each has the highest net benefit:");
            session.WriteTable([
                ["willingness to pay per DALY", .. names, "best on average"],
                .. RoundPrices(decision.Curves)
                    .Select(choice =>
                        (string[])
                            [Estimates.Show(choice.Willingness), .. choice.Shares.Select(Percent), names[choice.Best]]
                    ),
            ]);
        }
        else
        {
            Heading("One member carries no uncertainty, so there are no acceptability curves. --draws gives more.");
        }
        if (decision.Chosen is Choice chosen)
        {
            Heading(
                $"At {Estimates.Show(chosen.Willingness)} per DALY the best is {names[chosen.Best]}"
                    + (
                        chosen.Best == 0
                            ? ", the baseline."
                            : $", with a net benefit of {Estimates.Show(chosen.NetBenefits[chosen.Best])} over "
                                + $"{names[0]}."
                    )
                    + (
                        acceptability.HasUncertainty
                            ? $" It is best in {Percent(chosen.Shares[chosen.Best])} of the members."
                            : ""
                    )
            );
        }
    }

    private void WriteTargets()
    {
        Heading("WHO's impact targets for 2030, in which infections are new chronic ones:");
        bool hasShares = decision.Members > 1 && targets.SpansDueYear;
        List<string[]> rows =
        [
            ["", "", "met from", hasShares ? "members by 2030" : ""],
        ];
        foreach ((int index, WhoTarget target) in targets.Targets.Index())
        {
            foreach ((int option, string name) in names.Index())
            {
                TargetYears met = decision.Targets[option][index];
                rows.Add([
                    option == 0 ? target.Title : "",
                    name,
                    Describe(met.Years, targets),
                    hasShares ? Percent(met.ShareOnTime) : "",
                ]);
            }
        }
        session.WriteTable(rows);
    }

    private void Heading(string text)
    {
        session.Output.WriteLine();
        session.Output.WriteLine(Location.Printable(text));
    }
}
