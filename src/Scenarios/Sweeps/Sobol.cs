using System.Globalization;
using System.Numerics;

namespace HepBGpu.Scenarios.Sweeps;

/// <summary>
/// The Sobol sequence with Owen's nested scrambling, which keeps its balance and gives each seed other points.
/// </summary>
internal sealed class Sobol
{
    private const int Bits = 32;

    private readonly uint[][] directions;
    private readonly ulong seed;

    public Sobol(int dimensions, ulong seed)
    {
        this.seed = seed;
        using var reader = new StreamReader(typeof(Sobol).Assembly.GetManifestResourceStream("sobol-directions.txt")!);
        IEnumerable<uint[]> later = reader
            .ReadToEnd()
            .Split('\n')
            .Where(line => line is [not '#', ..])
            .Select(line =>
                Directions(Array.ConvertAll(line.Split(' '), word => uint.Parse(word, CultureInfo.InvariantCulture)))
            );
        directions =
        [
            [.. Enumerable.Range(1, Bits).Select(bit => 1u << (Bits - bit))],
            .. later.Take(dimensions - 1),
        ];
    }

    public uint Unscrambled(long index, int dimension)
    {
        uint value = 0;
        for (ulong rest = (ulong)(index ^ (index >> 1)); rest != 0; rest &= rest - 1)
        {
            value ^= directions[dimension][BitOperations.TrailingZeroCount(rest)];
        }
        return value;
    }

    public double Point(long index, int dimension)
    {
        // Each bit flips by a coin that belongs to the bits above it.
        ulong key = UnitCube.Key(seed, dimension);
        ulong marked = (1UL << Bits) | Unscrambled(index, dimension);
        uint flips = 0;
        for (int bit = 0; bit < Bits; bit++)
        {
            flips |= (uint)(UnitCube.Hash(key, marked >> (bit + 1)) >> 63) << bit;
        }
        return (((uint)marked ^ flips) + 0.5) / (1L << Bits);
    }

    /// <param name="line">The polynomial, then the initial numbers.</param>
    private static uint[] Directions(uint[] line)
    {
        int degree = line.Length - 1;
        uint[] numbers = new uint[Bits];
        for (int bit = 0; bit < Bits; bit++)
        {
            numbers[bit] = bit < degree ? line[bit + 1] << (Bits - 1 - bit) : numbers[bit - degree] >> degree;
            for (int back = 1; back <= degree && bit >= degree; back++)
            {
                numbers[bit] ^= ((line[0] >> (degree - back)) & 1) * numbers[bit - back];
            }
        }
        return numbers;
    }
}
