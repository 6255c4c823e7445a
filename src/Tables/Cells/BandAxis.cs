namespace HepBGpu.Tables.Cells;

/// <summary>Lays the bands of one variable side by side, and cuts the variable into cells at every edge.</summary>
internal sealed class BandAxis
{
    /// <summary>28 days stand for a month, and 52 weeks for a year.</summary>
    private const double CalendarSlack = 3.0 / 365;

    private readonly Dictionary<Band, double> ends = [];
    private readonly Band[] bands;
    private readonly double[] starts;

    /// <param name="written">The bands, in any order.</param>
    /// <param name="openEnd">Where a band such as 80+ ends; by default it is as wide as the one before.</param>
    public BandAxis(IEnumerable<Band> written, double? openEnd = null)
    {
        bands = [.. written.Distinct().OrderBy(band => band.From).ThenBy(band => band.To)];
        starts = [.. bands.Select(Start).Distinct().Order()];
        bool? inclusive = null;
        foreach (Band band in bands)
        {
            double start = Start(band);
            int index = Array.BinarySearch(starts, start);
            double likeTheLast = start + (index == 0 ? 1 / band.PerYear : start - starts[index - 1]);
            if (band.Kind == BandKind.Range)
            {
                // 0-4 is followed by 5-9, and 1950-1955 by 1955-1960. A band with no follower is read like the one
                // before it.
                inclusive =
                    band.EndsWhole
                    && (CountsCompleted(band) ?? inclusive ?? (band.PerYear > 1 || (band.To - band.From) % 5 != 0));
            }
            double end = band.Kind == BandKind.Range && inclusive == true ? band.CompletedEnd : band.To;
            ends[band] = band.Kind switch
            {
                BandKind.Point => index + 1 < starts.Length ? starts[index + 1] : likeTheLast,
                BandKind.Range or BandKind.HalfOpen => Follower(band, end) ?? end,
                _ => openEnd > start ? openEnd.Value : likeTheLast,
            };
        }
        Edges = [.. starts.Union(ends.Values).Order()];
    }

    public double[] Edges { get; }
    public int Cells => Edges.Length - 1;
    public bool HasRanges => Array.Exists(bands, band => band.IsClosed);
    public bool EndsClosed => bands[^1].IsClosed && !Array.Exists(bands, band => band.IsOpen);

    /// <summary>After 60-64, both "over 64" and "over 65" start at 65. After 55-60 and 60-65, "over 65" does.</summary>
    public double Start(Band band)
    {
        if (band.Kind != BandKind.Above)
        {
            return band.From;
        }
        int last = Array.FindLastIndex(bands, other => other.To == band.From && other.Kind != BandKind.HalfOpen);
        bool sharesEnds = last > 0 && bands[last - 1].Kind == BandKind.Range && bands[last - 1].To == bands[last].From;
        return last < 0 || sharesEnds || !bands[last].EndsWhole ? band.From : bands[last].CompletedEnd;
    }

    public double End(Band band) => ends[band];

    public double Width(Band band) => End(band) - Start(band);

    /// <summary>The cells that a band covers; an open one covers all from its start.</summary>
    public (int First, int End) Span(Band band) =>
        (Array.BinarySearch(Edges, Start(band)), band.IsOpen ? Cells : Array.BinarySearch(Edges, End(band)));

    public bool Covers(Band band, int cell) => Span(band) is (int first, int end) && cell >= first && cell < end;

    /// <summary>Whether a range's second number is inside it, if the band that follows tells.</summary>
    private bool? CountsCompleted(Band band) =>
        (Follower(band, band.To), Follower(band, band.CompletedEnd)) switch
        {
            (null, null) => null,
            (double near, double far) => Math.Abs(far - band.CompletedEnd) < Math.Abs(near - band.To),
            (_, var far) => far is not null,
        };

    /// <summary>The start of the band that takes over if this one ends there.</summary>
    private double? Follower(Band band, double end)
    {
        if (Array.BinarySearch(starts, end) >= 0)
        {
            return end;
        }
        int near =
            band.PerYear == 1
                ? -1
                : Array.FindIndex(bands, other =>
                    other.PerYear != band.PerYear
                    && other.From > band.From
                    && Math.Abs(other.From - end) < (other.PerYear <= 12 ? CalendarSlack : 1e-12)
                );
        return near < 0 ? null : Start(bands[near]);
    }
}
