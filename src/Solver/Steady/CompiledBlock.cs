using HepBGpu.Models.Emission;
using HepBGpu.Models.Expressions;

namespace HepBGpu.Solver.Steady;

/// <summary>
/// A number that a block computes: the value of a row, or its derivative by a column. Rows and columns are variables.
/// </summary>
internal readonly record struct BlockEntry(int Output, int Row, int Column);

/// <summary>
/// Compiled functions of the variables, each belonging to one variable, with their derivatives that are not zero.
/// </summary>
internal sealed class CompiledBlock
{
    public CompiledBlock(
        Algebra algebra,
        List<Expr> variables,
        IEnumerable<(int Row, Expr Value)> rows,
        Func<Expr, int?> slotOf
    )
    {
        Dictionary<Expr, int> outputs = [];
        foreach ((int row, Expr value) in rows.Where(row => !row.Value.Is(0)))
        {
            Values.Add(Add(value, row, -1));
            foreach (Expr variable in Derivative.Variables(value))
            {
                if (Derivative.Of(algebra, value, variable) is Expr slope && !slope.Is(0))
                {
                    Slopes.Add(Add(slope, row, variables.IndexOf(variable)));
                }
            }
        }
        (Length, Evaluate) = (outputs.Count, ScalarEmitter.Emit([.. outputs.Keys], slotOf));

        BlockEntry Add(Expr value, int row, int column)
        {
            outputs.TryAdd(value, outputs.Count);
            return new BlockEntry(outputs[value], row, column);
        }
    }

    public List<BlockEntry> Values { get; } = [];
    public List<BlockEntry> Slopes { get; } = [];
    public int Length { get; }
    public ScalarCode Evaluate { get; }
}
