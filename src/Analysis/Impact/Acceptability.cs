namespace HepBGpu.Analysis.Impact;

/// <summary>The options at one price of a DALY.</summary>
/// <param name="Willingness">What a DALY is worth.</param>
/// <param name="Shares">Of members in which each has the highest net benefit. Options that tie share one.</param>
/// <param name="NetBenefits">The mean of each, over that of the first option.</param>
/// <param name="Best">The option with the highest mean net benefit; of several, the first.</param>
internal sealed record Choice(double Willingness, double[] Shares, double[] NetBenefits, int Best);

/// <summary>
/// How sure the choice between options is. At a willingness to pay w, an option's net benefit is −(cost + w DALYs).
/// </summary>
internal sealed class Acceptability
{
    private static readonly int[] Tenths = [10, 12, 15, 20, 25, 30, 40, 50, 60, 80];

    private readonly IReadOnlyList<(double Cost, double Dalys)[]> members;

    /// <param name="members">At least one. Each has the cost and the DALYs lost under every option.</param>
    public Acceptability(IReadOnlyList<(double Cost, double Dalys)[]> members)
    {
        this.members = members;
        Frontier = Frontier.Of([
            .. Enumerable
                .Range(0, members[0].Length)
                .Select(option =>
                    (members.Average(member => member[option].Cost), members.Average(member => member[option].Dalys))
                ),
        ]);
    }

    /// <summary>Of the means.</summary>
    public Frontier Frontier { get; }

    public int Members => members.Count;

    /// <summary>Shares of one member are 0 or 1, which must not be shown as certainty.</summary>
    public bool HasUncertainty => members.Count > 1;

    public Choice At(double willingness)
    {
        double Loss((double Cost, double Dalys) option) => option.Cost + willingness * option.Dalys;
        double[] wins = new double[Frontier.Options.Count];
        foreach ((double Cost, double Dalys)[] member in members)
        {
            double least = member.Min(Loss);
            int ties = member.Count(option => Loss(option) == least);
            for (int option = 0; option < wins.Length; option++)
            {
                wins[option] += Loss(member[option]) == least ? 1.0 / ties : 0;
            }
        }
        double[] benefits = [.. Frontier.Options.Select(option => Loss(Frontier.Options[0]) - Loss(option))];
        return new Choice(
            willingness,
            Array.ConvertAll(wins, count => count / members.Count),
            benefits,
            Array.IndexOf(benefits, benefits.Max())
        );
    }

    /// <summary>
    /// At zero, then at ten round prices a decade, over whole decades that reach threefold past the frontier's prices.
    /// </summary>
    public Choice[] Curves()
    {
        double[] prices = [.. Frontier.Prices.Where(double.IsNormal)];
        if (prices.Length == 0)
        {
            // One option is best on average at any price, but members may differ. If none does, any range will do.
            double[] own = [.. members.SelectMany(member => Frontier.Of(member).Prices).Where(double.IsNormal)];
            prices = [own.Length > 0 ? Interval.Of(own).Median : 1000];
        }
        int first = (int)Math.Floor(Math.Log10(prices[0] / 3));
        int last = (int)Math.Ceiling(Math.Log10(prices[^1]) + Math.Log10(3));
        return
        [
            .. Enumerable
                .Range(first, last - first)
                .SelectMany(decade => Tenths.Select(tenths => Round(tenths, decade - 1)))
                .Append(Round(1, last))
                .Prepend(0)
                .Select(At),
        ];

        // A negative power of ten is not exact, and its reciprocal is.
        static double Round(int digits, int power) =>
            power < 0 ? digits / Math.Pow(10, -power) : digits * Math.Pow(10, power);
    }
}
