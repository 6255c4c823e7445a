using HepBGpu.Core;

namespace HepBGpu.Results.Hdf5;

/// <summary>What a results file says of one dataset.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Shape">The length of each dimension.</param>
/// <param name="Type">double, int or long; null for anything else.</param>
/// <param name="Label">Its units and description.</param>
/// <param name="Dimensions">The names of its coordinates. A coordinate names itself.</param>
/// <param name="Attributes">All that describes it, such as <c>units</c> and <c>flag_values</c>.</param>
internal sealed record ResultArray(
    string Name,
    long[] Shape,
    Type? Type,
    Label Label,
    string[] Dimensions,
    IReadOnlyDictionary<string, object> Attributes
)
{
    public long Rows => Shape.Length == 0 ? 1 : Shape[0];

    /// <summary>How many values lie at one index of the first dimension.</summary>
    public int RowLength { get; } = (int)Shape.Skip(1).Aggregate(1L, (product, length) => product * length);

    public bool IsCoordinate => Dimensions is [string only] && only == Name;

    /// <summary>Whether it has a row for each member, as <c>member</c> itself does.</summary>
    public bool IsByMember => Dimensions is [DatasetNames.Member, ..];
}
