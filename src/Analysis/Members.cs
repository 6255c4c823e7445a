using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Sweeps;

namespace HepBGpu.Analysis;

/// <summary>Members that the program chooses. They may be replaced between runs, by no more than there were.</summary>
internal sealed class Members(string[] names, double[][] rows)
    : Design([.. names.Select(name => new NamePhrase(name, new SourceText("a member", name).At(0)))], rows.Length)
{
    public double[][] Values { get; set; } = rows;

    public override IEnumerable<double[]> Rows(long first) => Values.Skip((int)first);
}
