namespace HepBGpu.Kernels.Scheme;

/// <summary>
/// The four Gauss nodes X on [0, 1] with weights W, and their Lagrange cubics l. Nodes 3 and 2 mirror 0 and 1.
/// </summary>
internal static class Gauss
{
    public const double X0 = 0.06943184420297371,
        X1 = 0.33000947820757187,
        X2 = 1 - X1,
        X3 = 1 - X0;

    public const double W0 = 0.17392742256872692,
        W1 = 0.5 - W0;

    /// <summary>The barycentric weights: l_i(x) is B_i times the product of x - X_j over the other nodes.</summary>
    public const double B0 = 1 / ((X0 - X1) * (X0 - X2) * (X0 - X3)),
        B1 = 1 / ((X1 - X0) * (X1 - X2) * (X1 - X3)),
        B2 = -B1,
        B3 = -B0;

    /// <summary>l_i(1).</summary>
    public const double End0 = B0 * X2 * X1 * X0,
        End1 = B1 * X3 * X1 * X0,
        End2 = B2 * X3 * X2 * X0,
        End3 = B3 * X3 * X2 * X1;

    /// <summary>l_i'(X_j), as Dij.</summary>
    public const double D01 = B0 / B1 / (X1 - X0),
        D02 = B0 / B2 / (X2 - X0),
        D03 = B0 / B3 / (X3 - X0),
        D10 = B1 / B0 / (X0 - X1),
        D12 = B1 / B2 / (X2 - X1),
        D13 = B1 / B3 / (X3 - X1),
        D00 = 1 / (X0 - X1) + 1 / (X0 - X2) + 1 / (X0 - X3),
        D11 = 1 / (X1 - X0) + 1 / (X1 - X2) + 1 / (X1 - X3);

    /// <summary>The two-point rule's nodes lie this share of an interval from its middle.</summary>
    public const double PairOffset = 0.28867513459481287;

    public const int FinePoints = 6;

    /// <summary>A finer rule for projections, on [-1, 1]: each node, then its weight.</summary>
    public static readonly double[] Fine =
    [
        -0.9324695142031521,
        0.1713244923791704,
        -0.6612093864662645,
        0.3607615730481386,
        -0.2386191860831969,
        0.4679139345726910,
        0.2386191860831969,
        0.4679139345726910,
        0.6612093864662645,
        0.3607615730481386,
        0.9324695142031521,
        0.1713244923791704,
    ];
}
