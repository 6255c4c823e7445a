using ArchUnitNET.Loader;
using HepBGpu.Tests.Architecture.Offenders;

namespace HepBGpu.Tests.Architecture;

/// <summary>
/// Shows that the architecture test can fail, on compiled code that is taken to lie in the solver's steady states.
/// </summary>
public sealed class RulesTests
{
    private static readonly Lazy<Reference[]> Found = new(() =>
        [
            .. Reference.Compiled(
                new ArchLoader().LoadNamespacesWithinAssembly(
                    typeof(ForbiddenUses).Assembly,
                    typeof(ForbiddenUses).Namespace!
                )
            ),
            .. Reference.ToConstants(
                "Solver",
                [Repository.Find("tests", "Architecture", "Offenders", "ForbiddenUses.cs")]
            ),
        ]
    );

    [Theory]
    [InlineData("AnalysisRow", "Solver may not use Results")]
    [InlineData("Checkpoint", "Solver may not use Results")]
    [InlineData("ResultFile", "Solver may not use Results")]
    [InlineData("OutputPath", "Solver may not use Results")]
    [InlineData("PendingFile", "Solver may not use Results")]
    [InlineData("FinishedFile", "Solver may not use Results")]
    [InlineData("DatasetNames", "Solver may not use Results")]
    [InlineData("Section", "not in src/Scenarios/Surface.txt")]
    [InlineData("File", "barred in Solver")]
    [InlineData("TransientProblem", "a later one of Solver")]
    public void AForbiddenReferenceIsFoundAndNamed(string target, string reason) =>
        Assert.Contains(reason, FaultOf(target, "HepBGpu.Solver.Steady"));

    [Fact]
    public void AnAllowedReferencePassesOnlyFromAListedNamespace()
    {
        Assert.Null(FaultOf("Study", "HepBGpu.Solver.Steady"));
        Assert.Contains("has no place", FaultOf("Study", "HepBGpu.Solver.Unlisted"));
    }

    private static string? FaultOf(string target, string from) =>
        Rules.Fault(
            Found.Value.First(use => use.To.Name == target) with
            {
                From = new TypeName("Solver", from, nameof(ForbiddenUses)),
            }
        );
}
