using HepBGpu.Core;
using HepBGpu.Tables.Cells;
using HepBGpu.Tables.Files;

namespace HepBGpu.Tables.Layouts;

internal sealed record TableCell(NamedTable Table, TableRow Row, int Column);

/// <summary>
/// One value of a table over age and year, or null where it is missing. A variable that the table lacks is at zero.
/// </summary>
/// <param name="Age">Its band of age, or of time since infection.</param>
/// <param name="Year">Its period.</param>
/// <param name="Value">The number.</param>
/// <param name="Cell">Its cell, if it comes from a file.</param>
/// <param name="Locate">Where it is written.</param>
internal sealed record TableEntry(Band Age, Band Year, double? Value, TableCell? Cell, Func<Location> Locate)
{
    /// <summary>Which of several joined files it is from.</summary>
    public int Part { get; init; }

    /// <summary>Whether its cell has a percent sign, so that it has been divided by 100 already.</summary>
    public bool HasPercentSign { get; init; }

    /// <summary>Whether it is one of some events, between which the value is zero.</summary>
    public bool IsCampaign { get; init; }
}
