using System.Runtime.CompilerServices;
using HepBGpu.Kernels.Arithmetic;

namespace HepBGpu.Kernels.Scheme;

/// <summary>Cubics on [-1, 1], held as the coefficients of 1, x, x² and x³.</summary>
internal static class Cubics<T, TView>
    where T : unmanaged, ILanes<T>
    where TView : struct, IView<TView, T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T At(TView cubic, T x) => At(cubic[0], cubic[1], cubic[2], cubic[3], x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T At(T c0, T c1, T c2, T c3, T x) =>
        T.AddProduct(c0, x, T.AddProduct(c1, x, T.AddProduct(c2, x, c3)));

    /// <summary>Replaces the coefficients by the values at the nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToNodes(TView cubic)
    {
        T first = At(cubic, 2 * Gauss.X0 - 1);
        T second = At(cubic, 2 * Gauss.X1 - 1);
        T third = At(cubic, 2 * Gauss.X2 - 1);
        cubic[3] = At(cubic, 2 * Gauss.X3 - 1);
        cubic[0] = first;
        cubic[1] = second;
        cubic[2] = third;
    }

    /// <summary>The same function on the stretch with this middle and radius.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Restrict(TView cubic, T middle, T radius, TView target)
    {
        T curvature = cubic[2] + 3 * middle * cubic[3];
        target[0] = At(cubic, middle);
        target[1] = radius * (cubic[1] + middle * (cubic[2] + curvature));
        target[2] = radius * radius * curvature;
        target[3] = radius * radius * radius * cubic[3];
    }

    /// <summary>Adds one point of a quadrature to a least-squares cubic, by way of Legendre's polynomials.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddPoint(TView cubic, T x, T weighted)
    {
        T second = (3.75 * x * x - 1.25) * weighted;
        T third = (8.75 * x * x - 5.25) * x * weighted;
        cubic[0] += 0.5 * (weighted - second);
        cubic[1] += 1.5 * (x * weighted - third);
        cubic[2] += 1.5 * second;
        cubic[3] += 2.5 * third;
    }
}
