using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Arithmetic;
using static HepBGpu.Kernels.Scheme.Gauss;

namespace HepBGpu.Kernels.Scheme;

/// <summary>
/// The upwind discontinuous Galerkin equations of one compartment on one element of width w:
/// d(w u)/dt = w (gain - loss u) - Transport u + Entering × carry, where the carry is the value just to the left.
/// </summary>
internal static class ElementEquations<T, TView>
    where T : unmanaged, ILanes<T>
    where TView : struct, IView<TView, T>
{
    // Transport is the left edge's flow times L plus the right edge's times R, with
    // L_ij = -W_j (1 - X_j) l_i'(X_j) / W_i and R_ij = (l_i(1) l_j(1) - W_j X_j l_i'(X_j)) / W_i.
    private const double L00 = -W0 * X3 * D00 / W0,
        L01 = -W1 * X2 * D01 / W0,
        L02 = -W1 * X1 * D02 / W0,
        L03 = -W0 * X0 * D03 / W0,
        L10 = -W0 * X3 * D10 / W1,
        L11 = -W1 * X2 * D11 / W1,
        L12 = -W1 * X1 * D12 / W1,
        L13 = -W0 * X0 * D13 / W1,
        L20 = W0 * X3 * D13 / W1,
        L21 = W1 * X2 * D12 / W1,
        L22 = W1 * X1 * D11 / W1,
        L23 = W0 * X0 * D10 / W1,
        L30 = W0 * X3 * D03 / W0,
        L31 = W1 * X2 * D02 / W0,
        L32 = W1 * X1 * D01 / W0,
        L33 = W0 * X0 * D00 / W0;

    /// <summary>Fills in <see cref="Transport"/> for the flows through an element's edges.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void WriteTransport(TView m, T left, T right)
    {
        // By symmetry, the sum in R_ij is -L of the mirrored nodes.
        m[0] = T.AddProduct(left * L00, right, End0 * End0 / W0 - L33);
        m[1] = T.AddProduct(left * L01, right, End0 * End1 / W0 - L32);
        m[2] = T.AddProduct(left * L02, right, End0 * End2 / W0 - L31);
        m[3] = T.AddProduct(left * L03, right, End0 * End3 / W0 - L30);
        m[4] = T.AddProduct(left * L10, right, End1 * End0 / W1 - L23);
        m[5] = T.AddProduct(left * L11, right, End1 * End1 / W1 - L22);
        m[6] = T.AddProduct(left * L12, right, End1 * End2 / W1 - L21);
        m[7] = T.AddProduct(left * L13, right, End1 * End3 / W1 - L20);
        m[8] = T.AddProduct(left * L20, right, End2 * End0 / W1 - L13);
        m[9] = T.AddProduct(left * L21, right, End2 * End1 / W1 - L12);
        m[10] = T.AddProduct(left * L22, right, End2 * End2 / W1 - L11);
        m[11] = T.AddProduct(left * L23, right, End2 * End3 / W1 - L10);
        m[12] = T.AddProduct(left * L30, right, End3 * End0 / W0 - L03);
        m[13] = T.AddProduct(left * L31, right, End3 * End1 / W0 - L02);
        m[14] = T.AddProduct(left * L32, right, End3 * End2 / W0 - L01);
        m[15] = T.AddProduct(left * L33, right, End3 * End3 / W0 - L00);
        m[Transport.Entering] = left * (End3 / W0);
        m[Transport.Entering + 1] = left * (End2 / W1);
        m[Transport.Entering + 2] = left * (End1 / W1);
        m[Transport.Entering + 3] = left * (End0 / W0);
    }

    /// <summary>The value at the right edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Leaving(T u0, T u1, T u2, T u3) =>
        T.AddProduct(u0 * End0, u1, End1) + T.AddProduct(u2 * End2, u3, End3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Mean(T u0, T u1, T u2, T u3) => T.AddProduct((u0 + u3) * W0, u1 + u2, W1);

    /// <summary>The slope at the start of a step.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Slope(TView member, TView m, TView u, TView own)
    {
        // An element that is only now opening takes the value that enters.
        T carry = own[Equation.Carry];
        T width = member[Slot.Width];
        T u0 = u[0] = T.IfLess(0, width, u[0], carry);
        T u1 = u[1] = T.IfLess(0, width, u[1], carry);
        T u2 = u[2] = T.IfLess(0, width, u[2], carry);
        T u3 = u[3] = T.IfLess(0, width, u[3], carry);
        own[Equation.Carry] = Leaving(u0, u1, u2, u3);
        u[Element.Slope] = Sources(member, m, own, 0, u0, width, carry) - Moved(m, u0, u1, u2, u3);
        u[Element.Slope + 1] = Sources(member, m, own, 1, u1, width, carry) - Moved(m.At(4), u0, u1, u2, u3);
        u[Element.Slope + 2] = Sources(member, m, own, 2, u2, width, carry) - Moved(m.At(8), u0, u1, u2, u3);
        u[Element.Slope + 3] = Sources(member, m, own, 3, u3, width, carry) - Moved(m.At(12), u0, u1, u2, u3);
    }

    /// <summary>Fills in <see cref="StageMatrix"/> for the element in hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteStageMatrix(TView member, TView m)
    {
        T mass = member[Slot.Width] * member[Slot.PerStep] * (1 / Tableau.Diagonal);
        TView matrix = member.At(Slot.Matrix);
        matrix[0] = m[0] + mass;
        matrix[1] = m[5] + mass;
        matrix[2] = m[10] + mass;
        matrix[3] = m[15] + mass;
        matrix[StageMatrix.Cofactors] = -m[1];
        matrix[StageMatrix.Cofactors + 1] = -m[4];
        matrix[StageMatrix.CrossProduct] = m[1] * m[4];
    }

    /// <summary>
    /// Solves a stage's four equations, and carries on the value that leaves. A repeat changes only the lanes that are
    /// still active, and keeps the change as their secant.
    /// </summary>
    /// <remarks>
    /// The matrix rounds alike in every step, so that its error in a value would grow with their count. In f32 that
    /// matters, and the unknown is the change since the start of the step.
    /// </remarks>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Solve(TView member, TView m, TView u, TView own, int stage, bool isRepeat)
    {
        // Each division is begun as early as it can be, so that other work hides its delay.
        T width = member[Slot.Width];
        TView matrix = member.At(Slot.Matrix);
        T m00 = T.AddProduct(matrix[0], width, own[Equation.Loss]);
        T m11 = T.AddProduct(matrix[1], width, own[Equation.Loss + 1]);
        T first = 1 / (matrix[StageMatrix.CrossProduct] - m00 * m11);

        TView secant = u.At(Element.Secant);
        T ofFirst = member[Slot.History];
        T ofSlope = member[Slot.History + Tableau.Stages];
        T u0 = u[0];
        T u1 = u[1];
        T u2 = u[2];
        T u3 = u[3];
        T r0 = T.AddProduct(ofSlope * u[Element.Slope], ofFirst, u0);
        T r1 = T.AddProduct(ofSlope * u[Element.Slope + 1], ofFirst, u1);
        T r2 = T.AddProduct(ofSlope * u[Element.Slope + 2], ofFirst, u2);
        T r3 = T.AddProduct(ofSlope * u[Element.Slope + 3], ofFirst, u3);
        for (TView weights = member.At(Slot.History); stage > 1; stage--)
        {
            weights = weights.At(1);
            u = u.At(Element.Nodes);
            T weight = weights[0];
            r0 = AddStage(r0, weight, u[0], u0);
            r1 = AddStage(r1, weight, u[1], u1);
            r2 = AddStage(r2, weight, u[2], u2);
            r3 = AddStage(r3, weight, u[3], u3);
        }
        T carry = own[Equation.Carry];
        r0 = T.AddProduct(T.AddProduct(r0, m[Transport.Entering], carry), width, member[Slot.Gain]);
        r1 = T.AddProduct(T.AddProduct(r1, m[Transport.Entering + 1], carry), width, member[Slot.Gain + 1]);
        r2 = T.AddProduct(T.AddProduct(r2, m[Transport.Entering + 2], carry), width, member[Slot.Gain + 2]);
        r3 = T.AddProduct(T.AddProduct(r3, m[Transport.Entering + 3], carry), width, member[Slot.Gain + 3]);
        if (T.IsSingle)
        {
            r0 -= T.AddProduct(Moved(m, u0, u1, u2, u3), width * own[Equation.Loss], u0);
            r1 -= T.AddProduct(Moved(m.At(4), u0, u1, u2, u3), width * own[Equation.Loss + 1], u1);
            r2 -= T.AddProduct(Moved(m.At(8), u0, u1, u2, u3), width * own[Equation.Loss + 2], u2);
            r3 -= T.AddProduct(Moved(m.At(12), u0, u1, u2, u3), width * own[Equation.Loss + 3], u3);
        }

        // By blocks of two. With P and Q the upper ones, p = -P⁻¹, z = p Q and y = p r; s is the Schur complement.
        T p00 = first * m11;
        T p01 = first * matrix[StageMatrix.Cofactors];
        T p10 = first * matrix[StageMatrix.Cofactors + 1];
        T p11 = first * m00;
        T z02 = T.AddProduct(p00 * m[2], p01, m[6]);
        T z12 = T.AddProduct(p10 * m[2], p11, m[6]);
        T z03 = T.AddProduct(p00 * m[3], p01, m[7]);
        T z13 = T.AddProduct(p10 * m[3], p11, m[7]);
        T y0 = T.AddProduct(p00 * r0, p01, r1);
        T y1 = T.AddProduct(p10 * r0, p11, r1);
        T s22 = T.AddProduct(
            T.AddProduct(T.AddProduct(matrix[2], width, own[Equation.Loss + 2]), m[8], z02),
            m[9],
            z12
        );
        T s33 = T.AddProduct(
            T.AddProduct(T.AddProduct(matrix[3], width, own[Equation.Loss + 3]), m[12], z03),
            m[13],
            z13
        );
        T s23 = T.AddProduct(T.AddProduct(m[11], m[8], z03), m[9], z13);
        T s32 = T.AddProduct(T.AddProduct(m[14], m[12], z02), m[13], z12);
        T second = 1 / (s22 * s33 - s23 * s32);
        r2 = T.AddProduct(T.AddProduct(r2, m[8], y0), m[9], y1);
        r3 = T.AddProduct(T.AddProduct(r3, m[12], y0), m[13], y1);
        T t2 = s33 * r2 - s23 * r3;
        T t3 = s22 * r3 - s32 * r2;
        u2 = second * t2;
        u3 = second * t3;
        u0 = T.AddProduct(z02 * t2, z03, t3) * second - y0;
        u1 = T.AddProduct(z12 * t2, z13, t3) * second - y1;
        if (T.IsSingle)
        {
            TView start = secant.At(-Element.Secant);
            u0 += start[0];
            u1 += start[1];
            u2 += start[2];
            u3 += start[3];
        }
        own[Equation.Carry] = Leaving(u0, u1, u2, u3);
        TView plane = u.At(Element.Nodes);
        if (isRepeat)
        {
            T active = member[Slot.Active];
            u0 = Replace(active, u0, plane, secant);
            u1 = Replace(active, u1, plane.At(1), secant.At(1));
            u2 = Replace(active, u2, plane.At(2), secant.At(2));
            u3 = Replace(active, u3, plane.At(3), secant.At(3));
        }
        plane[0] = u0;
        plane[1] = u1;
        plane[2] = u2;
        plane[3] = u3;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Sources(TView member, TView m, TView own, int node, T value, T width, T carry) =>
        T.AddProduct(
            T.IfLess(0, width, width * (member[Slot.Gain + node] - own[Equation.Loss + node] * value), 0),
            m[Transport.Entering + node],
            carry
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T AddStage(T sum, T weight, T value, T start)
    {
        if (T.IsSingle)
        {
            return T.AddProduct(sum, weight, value - start);
        }
        return T.AddProduct(sum, weight, value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Moved(TView row, T u0, T u1, T u2, T u3) =>
        T.AddProduct(row[0] * u0, row[1], u1) + T.AddProduct(row[2] * u2, row[3], u3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Replace(T active, T latest, TView value, TView secant)
    {
        secant[0] = T.IfLess(0, active, latest - value[0], secant[0]);
        return T.IfLess(0, active, latest, value[0]);
    }
}

/// <summary>
/// The terms that an element's edges add to its equations: a matrix by rows, then the carry's weights.
/// </summary>
internal static class Transport
{
    public const int Entering = Element.Nodes * Element.Nodes;
    public const int Length = Entering + Element.Nodes;
}

/// <summary>
/// What the compartments' matrices share at a stage, besides the transport. First is the diagonal, without losses.
/// </summary>
internal static class StageMatrix
{
    /// <summary>Of the first block of two: the entries off its diagonal, negated, and their product.</summary>
    public const int Cofactors = Element.Nodes,
        CrossProduct = Cofactors + 2;

    public const int Length = CrossProduct + 1;
}

/// <summary>One compartment's equations on the element in hand.</summary>
internal static class Equation
{
    public const int Carry = 0;
    public const int Loss = 1;
    public const int Length = Loss + Element.Nodes;
}
