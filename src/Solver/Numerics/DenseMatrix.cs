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
        Span<int> filled = size <= 1024 ? stackalloc int[size] : new int[size];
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
            int count = 0;
            for (int index = column + 1; index < size; index++)
            {
                filled[count] = index;
                count += T.IsZero(pivot[index]) ? 0 : 1;
            }
            for (int row = column + 1; row < size; row++)
            {
                Span<T> target = entries.AsSpan(row * size, size);
                if (!T.IsZero(target[column]))
                {
                    T factor = target[column] *= inverse;
                    foreach (int index in filled[..count])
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

    /// <summary>The same for several right-hand sides, given row by row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<T> values, int sides)
    {
        T[] entries = Entries;
        for (int row = 0; row < size; row++)
        {
            Span<T> target = values.Slice(row * sides, sides);
            for (int side = 0, other = pivots[row] * sides; side < sides && pivots[row] != row; side++)
            {
                (target[side], values[other + side]) = (values[other + side], target[side]);
            }
            Eliminate(target, entries.AsSpan(row * size, row), values);
        }
        for (int row = size - 1; row >= 0; row--)
        {
            Span<T> target = values.Slice(row * sides, sides);
            Eliminate(target, entries.AsSpan(row * size + row + 1, size - row - 1), values[((row + 1) * sides)..]);
            foreach (ref T value in target)
            {
                value *= entries[row * size + row];
            }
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
    private static void Eliminate(Span<T> target, ReadOnlySpan<T> factors, ReadOnlySpan<T> rows)
    {
        for (int row = 0; row < factors.Length; row++)
        {
            T factor = factors[row];
            if (!T.IsZero(factor))
            {
                Rows.Subtract(target, factor, rows.Slice(row * target.Length, target.Length));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Magnitude(T value) =>
        value is Complex complex
            ? Math.Abs(complex.Real) + Math.Abs(complex.Imaginary)
            : Math.Abs(double.CreateTruncating(value));
}
