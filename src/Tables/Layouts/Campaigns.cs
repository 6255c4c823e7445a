using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

/// <summary>
/// The Vaccine Impact Modelling Consortium lists campaigns and routine coverage in one file. A routine value holds
/// until the next, but a campaign is over when its year is.
/// </summary>
internal static class Campaigns
{
    private const string Kind = "activity_type";

    /// <summary>The entries, each held to its own year and ages if they are campaigns.</summary>
    /// <param name="table">Their file.</param>
    /// <param name="entries">Values by year.</param>
    /// <param name="ages">The column of their ages.</param>
    public static List<TableEntry> Marked(NamedTable table, List<TableEntry> entries, int? ages)
    {
        if (table.Header.Matching(Kind) is not [int kind, ..] || entries.Find(IsCampaign) is not TableEntry campaign)
        {
            return entries;
        }
        if (entries.Find(entry => !IsCampaign(entry))?.Cell!.Row is TableRow other)
        {
            throw campaign
                .Cell!.Row.Locate(kind)
                .Error(
                    $"this row is a campaign, and the one on line {other.Line} is '{other[kind]}'",
                    $"Read each kind into a parameter of its own, with where = {{ {Kind} = \"{other[kind]}\" }} "
                        + $"and where = {{ {Kind} = \"{campaign.Cell.Row[kind]}\" }}."
                );
        }
        int? oldest =
            table.Header.Matching("age_from") is [int from]
            && from == ages
            && table.Header.Matching("age_to") is [int to]
                ? to
                : null;
        return entries.ConvertAll(entry =>
            entry with
            {
                IsCampaign = true,
                Year =
                    entry.Year.Kind == BandKind.Point
                        ? new Band(entry.Year.From, entry.Year.From + 1, BandKind.HalfOpen)
                        : entry.Year,
                Age = oldest is int column ? Ages(entry, column) : entry.Age,
            }
        );

        bool IsCampaign(TableEntry entry) =>
            entry.Cell!.Row[kind].Contains("campaign", StringComparison.OrdinalIgnoreCase);
    }

    private static Band Ages(TableEntry entry, int oldest) =>
        Band.Read(entry.Cell!.Row, oldest) is { IsOpen: false } last && last.To >= entry.Age.From
            ? new Band(entry.Age.From, last.EndsWhole ? last.CompletedEnd : last.To, BandKind.HalfOpen)
            : throw entry
                .Cell.Row.Locate(oldest)
                .Error("this is no last age for the campaign", "Give one age, no less than the first.");
}
