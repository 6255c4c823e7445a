using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBGpu.Solver.Numerics;

/// <summary>
/// Gaussian elimination in place, real or complex. An analysis factors millions of matrices of some ten rows that are
/// mostly zero, where a library's allocation and dense loops would be most of the time.
/// </summary>
internal sealed class DenseMatrix<T>(int size)
    where T : struct, INumberBase<T>
{
    private readonly int[] pivots = new int[size];

    public int Size => size;

    /// <summary>Row by row.</summary>
    public T[] Entries { get; } = new T[size * size];

    public ref T this[int row, int column] => ref Entries[row * size + column];

    /// <summary>False if the matrix is singular or not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor()
    {
        T[] entries = Entries;
        for (int column = 0; column < size; column++)
        {
            // The diagonal is kept unless it is far smaller, which keeps the zeros too.
            int best = column;
            double largest = 10 * Magnitude(entries[column * size + column]);
            for (int row = column + 1; row < size; row++)
            {
                double magnitude = Magnitude(entries[row * size + column]);
                if (magnitude > largest)
                {
                    (best, largest) = (row, magnitude);
                }
            }
            if (!(largest > 0 && double.IsFinite(largest)))
            {
                return false;
            }
            pivots[column] = best;
            Span<T> pivot = entries.AsSpan(column * size, size);
            for (int index = 0; index < size && best != column; index++)
            {
                (pivot[index], entries[best * size + index]) = (entries[best * size + index], pivot[index]);
            }
            T inverse = pivot[column] = T.One / pivot[column];
            for (int row = column + 1; row < size; row++)
            {
                Span<T> target = entries.AsSpan(row * size, size);
                if (!T.IsZero(target[column]))
                {
                    T factor = target[column] *= inverse;
                    for (int index = column + 1; index < target.Length; index++)
                    {
                        target[index] -= factor * pivot[index];
                    }
                }
            }
        }
        return true;
    }

    /// <summary>After <see cref="Factor"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<T> values)
    {
        T[] entries = Entries;
        for (int row = 0; row < size; row++)
        {
            T sum = values[pivots[row]];
            values[pivots[row]] = values[row];
            ReadOnlySpan<T> left = entries.AsSpan(row * size, row);
            for (int column = 0; column < left.Length; column++)
            {
                sum -= left[column] * values[column];
            }
            values[row] = sum;
        }
        for (int row = size - 1; row >= 0; row--)
        {
            T sum = values[row];
            ReadOnlySpan<T> line = entries.AsSpan(row * size, size);
            for (int column = row + 1; column < line.Length; column++)
            {
                sum -= line[column] * values[column];
            }
            values[row] = sum * line[row];
        }
    }

    /// <summary>Factors the matrix on the way.</summary>
    public T Determinant()
    {
        T product = Factor() ? T.One : T.Zero;
        for (int row = 0; row < size && !T.IsZero(product); row++)
        {
            product /= pivots[row] == row ? this[row, row] : -this[row, row];
        }
        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Magnitude(T value) =>
        value is Complex complex
            ? Math.Abs(complex.Real) + Math.Abs(complex.Imaginary)
            : Math.Abs(double.CreateTruncating(value));
}
