using System.Numerics;

namespace HepBGpu.Scenarios.Sweeps;

/// <summary>
/// Random and Latin hypercube points as pure functions of the seed, so any member can be made on its own.
/// </summary>
internal static class UnitCube
{
    private const int FeistelRounds = 8;

    public static Func<long, int, double> Random(ulong seed) =>
        (member, dimension) => Fraction(Hash(Key(seed, dimension), (ulong)member));

    public static Func<long, int, double> Latin(ulong seed, long count) =>
        (member, dimension) =>
        {
            ulong key = Key(seed, dimension);
            return Math.Min(
                (Permute((ulong)member, (ulong)count, ~key) + Fraction(Hash(key, (ulong)member))) / count,
                Math.BitDecrement(1.0)
            );
        };

    public static ulong Key(ulong seed, int dimension) => Hash(Hash(0, seed), (ulong)dimension);

    /// <summary>
    /// Element <paramref name="index"/> of the SplitMix64 stream (Steele, Lea and Flood 2014) that starts at the key.
    /// </summary>
    public static ulong Hash(ulong key, ulong index)
    {
        ulong bits = key + (index + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    private static double Fraction(ulong bits) => ((bits >> 12) + 0.5) / (1L << 52);

    /// <summary>
    /// A Feistel network permutes a power of four; repeating it until the value is in range permutes the range.
    /// </summary>
    private static ulong Permute(ulong value, ulong count, ulong key)
    {
        int half = BitOperations.Log2(count) / 2 + 1;
        ulong mask = (1UL << half) - 1;
        do
        {
            for (ulong round = 0; round < FeistelRounds; round++)
            {
                ulong low = value & mask;
                value = (low << half) | (((value >> half) ^ Hash(key, (round << 32) | low)) & mask);
            }
        } while (value >= count);
        return value;
    }
}
