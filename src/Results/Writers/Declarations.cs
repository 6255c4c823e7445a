using HepBGpu.Core;

namespace HepBGpu.Results.Writers;

/// <summary>What the files of runs and of analyses both declare.</summary>
internal static class Declarations
{
    public static void DescribeOrigin(this IArrayWriter file, Provenance provenance)
    {
        file.Describe(AttributeNames.FormatVersion, ResultFormat.Version);
        foreach ((string name, string text) in provenance.Attributes())
        {
            file.Describe(name, text);
        }
        if (provenance.Tolerance is double tolerance)
        {
            file.Describe("tolerance", tolerance);
        }
        if (provenance.Shard is string shard)
        {
            file.Describe(AttributeNames.Shard, shard);
        }
    }

    public static void DeclareMembers(this IArrayWriter file, long members) =>
        file.AddDimension<long>(DatasetNames.Member, members, new Label("1", "number of the member in the sweep"));

    /// <summary>The meaning of the dimension that a profile runs along.</summary>
    public static string Meaning(string dimension) => dimension == DatasetNames.Age ? "age" : "time since infection";

    public static void DeclareStatus(this IArrayWriter file)
    {
        MemberStatus[] statuses = Enum.GetValues<MemberStatus>();
        file.AddArray<int>(
            DatasetNames.Status,
            new Label("1", "0 if the member was solved; otherwise why not, and its values are NaN"),
            DatasetNames.Member
        );
        file.Describe(DatasetNames.Status, "flag_values", Array.ConvertAll(statuses, status => (int)status));
        file.Describe(
            DatasetNames.Status,
            "flag_meanings",
            string.Join(' ', Array.ConvertAll(statuses, StatusText.Name))
        );
    }
}
