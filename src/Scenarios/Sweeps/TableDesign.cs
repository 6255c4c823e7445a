using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Scenarios.Sweeps;

/// <summary>Members listed in a file, one a row, under a header that names the parameters.</summary>
internal sealed class TableDesign : Design
{
    private readonly MemberTable table;
    private readonly DateTime written;

    private TableDesign(MemberTable table)
        : base([.. table.Names.Select(name => new NamePhrase(name.Text, name.Location))], table.Count)
    {
        this.table = table;
        written = File.GetLastWriteTimeUtc(table.Path);
    }

    public override string FilePath => Path.GetFullPath(table.Path);

    public static TableDesign Read(Section sweep, InputFiles files, string[] known)
    {
        Setting name = sweep.Require("file", "\"members.csv\"");
        var table = new MemberTable(
            TableInput.Open(name, sweep, files),
            known,
            sweep["columns"]?.AsList().Select(column => column.AsLocatedText())
        );
        return table.Count <= Limits.Members
            ? new TableDesign(table)
            : throw name.Error($"the table has more than {Limits.Members} members", "Split it.");
    }

    public override IEnumerable<double[]> Rows(long first)
    {
        long member = first;
        foreach (double[] row in table.Rows(first))
        {
            if (++member == Count && File.GetLastWriteTimeUtc(table.Path) != written)
            {
                break;
            }
            yield return row;
            if (member == Count)
            {
                yield break;
            }
        }
        throw new InputException(
            $"{table.Path}: the table changed while it was in use. Run again, and leave it alone until the run ends."
        );
    }

    public override string Origin(long member) => $"member {member} ({table.Path}:{table.LineOf(member)})";
}
