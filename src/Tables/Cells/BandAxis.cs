namespace HepBGpu.Tables.Cells;

/// <summary>Lays the bands of one variable side by side, and cuts the variable into cells at every edge.</summary>
internal sealed class BandAxis
{
    private readonly Dictionary<Band, double> ends = [];
    private readonly Band[] bands;

    /// <param name="written">The bands, in any order.</param>
    /// <param name="openEnd">Where a band such as 80+ ends; by default it is as wide as the one before.</param>
    public BandAxis(IEnumerable<Band> written, double? openEnd = null)
    {
        bands = [.. written.Distinct().OrderBy(band => band.From).ThenBy(band => band.To)];
        double[] starts = [.. bands.Select(band => band.From).Distinct()];
        bool? inclusive = null;
        foreach (Band band in bands)
        {
            int index = Array.BinarySearch(starts, band.From);
            double likeTheLast = band.From + (index == 0 ? 1 : band.From - starts[index - 1]);
            if (band.Kind == BandKind.Range)
            {
                // 0-4 is followed by 5-9, and 1950-1955 by 1955-1960. A band with no follower is read like the one
                // before it.
                inclusive =
                    Array.BinarySearch(starts, band.To) < 0
                    && double.IsInteger(band.To)
                    && (Array.BinarySearch(starts, band.To + 1) >= 0 || (inclusive ?? (band.To - band.From) % 5 != 0));
            }
            ends[band] = band.Kind switch
            {
                BandKind.Point => index + 1 < starts.Length ? starts[index + 1] : likeTheLast,
                BandKind.Range => band.To + (inclusive == true ? 1 : 0),
                BandKind.HalfOpen => band.To,
                _ => openEnd > band.From ? openEnd.Value : likeTheLast,
            };
        }
        Edges = [.. starts.Union(ends.Values).Order()];
    }

    public double[] Edges { get; }
    public int Cells => Edges.Length - 1;
    public bool HasRanges => Array.Exists(bands, band => band.IsClosed);
    public bool EndsClosed => bands[^1].IsClosed && !Array.Exists(bands, band => band.Kind == BandKind.Open);

    public double End(Band band) => ends[band];

    public double Width(Band band) => End(band) - band.From;

    /// <summary>The cells that a band covers; an open one covers all from its start.</summary>
    public (int First, int End) Span(Band band) =>
        (
            Array.BinarySearch(Edges, band.From),
            band.Kind == BandKind.Open ? Cells : Array.BinarySearch(Edges, End(band))
        );

    public bool Covers(Band band, int cell) => Span(band) is (int first, int end) && cell >= first && cell < end;
}
