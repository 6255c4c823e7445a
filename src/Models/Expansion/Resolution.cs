namespace HepBGpu.Models.Expansion;

/// <summary>
/// How finely a second variable is resolved: each stretch of it is cut into parts, with nodes on each.
/// </summary>
internal sealed record Resolution(int Parts, Basis Basis)
{
    /// <summary>More on one stretch would take many minutes for what they gain at a jump.</summary>
    public const int MostBeforeJump = 128;

    /// <summary>
    /// Each step has about 1.4 times the nodes of the last, and neither fewer parts nor a lower degree.
    /// </summary>
    public static Resolution Smooth(int step) =>
        step switch
        {
            0 => new(1, new Basis(3)),
            1 => new(1, new Basis(4)),
            2 => new(1, new Basis(6)),
            _ => new((int)Math.Round(2 * Math.Pow(1.45, step - 3)), new Basis(6)),
        };

    /// <summary>
    /// On the way to a jump in tau, the error may fall only as fast as the nodes grow, so each step doubles them.
    /// After an onset, the steps in time must follow the moments exactly, which they do only up to a cubic's.
    /// </summary>
    public static Resolution BeforeJump(int step, bool hasOnset) => new(1 << step, new Basis(hasOnset ? 4 : 8));
}
