using System.Buffers.Binary;
using System.Numerics;

namespace HepBGpu.Results.Hdf5;

/// <summary>The blocks in which HDF5 keeps its books. Each ends with a checksum of the rest.</summary>
internal static class Blocks
{
    public const int ChecksumBytes = sizeof(uint);

    public static byte[] Read(Stream stream, long address, int length)
    {
        byte[] block = new byte[length];
        stream.Position = address;
        stream.ReadExactly(block);
        return block;
    }

    /// <summary>Fills in the checksum first.</summary>
    public static void Write(Stream stream, long address, Span<byte> block)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(block[^ChecksumBytes..], Hash(block[..^ChecksumBytes]));
        stream.Position = address;
        stream.Write(block);
    }

    /// <summary>Bob Jenkins's lookup3, which PureHDF keeps to itself.</summary>
    private static uint Hash(ReadOnlySpan<byte> bytes)
    {
        const int Words = 3;
        byte[] padded = new byte[(bytes.Length + 11) / 12 * 12];
        bytes.CopyTo(padded);
        uint seed = 0xDEADBEEF + (uint)bytes.Length;
        uint[] state = [seed, seed, seed];
        for (int offset = 0; offset < padded.Length; offset += Words * sizeof(uint))
        {
            ReadOnlySpan<int> turns = offset == 0 ? [] : [4, 6, 8, 16, 19, 4];
            for (int step = 0; step < turns.Length; step++)
            {
                ref uint last = ref state[(step + 2) % Words];
                state[step % Words] = (state[step % Words] - last) ^ BitOperations.RotateLeft(last, turns[step]);
                last += state[(step + 1) % Words];
            }
            for (int word = 0; word < Words; word++)
            {
                state[word] += BinaryPrimitives.ReadUInt32LittleEndian(padded.AsSpan(offset + word * sizeof(uint)));
            }
        }
        ReadOnlySpan<int> finalTurns = [14, 11, 25, 16, 4, 14, 24];
        for (int step = 0; step < finalTurns.Length; step++)
        {
            uint last = state[(step + 1) % Words];
            state[(step + 2) % Words] =
                (state[(step + 2) % Words] ^ last) - BitOperations.RotateLeft(last, finalTurns[step]);
        }
        return state[2];
    }
}
