using System.Buffers.Binary;

namespace HepBGpu.Results.Hdf5;

/// <summary>One dimension of an array, and the scale that labels it.</summary>
internal sealed record ScaleUse(string Scale, string Array, int Dimension);

/// <summary>
/// Gives each dimension scale of a finished file the REFERENCE_LIST of the arrays that use it. PureHDF cannot write
/// references that form a cycle, so the lists go after the end of the file, each as a continuation of its scale's
/// header. No row moves, and so the stopped runs of every release can go on.
/// </summary>
internal static class ReferenceLists
{
    private const int SuperblockBytes = 48,
        EndOfFileOffset = 28,
        RootOffset = 36;

    /// <summary>A compound of 12 bytes: an object reference, then a signed integer of 32 bits.</summary>
    private static ReadOnlySpan<byte> EntryType() =>
        (byte[])
            [
                .. (byte[])[0x36, 2, 0, 0, 12, 0, 0, 0],
                .. "dataset\0"u8,
                .. (byte[])[0, 0x17, 0, 0, 0, 8, 0, 0, 0],
                .. "dimension\0"u8,
                .. (byte[])[8, 0x10, 0x08, 0, 0, 4, 0, 0, 0, 0, 0, 32, 0],
            ];

    public static void Append(Stream stream, List<ScaleUse> uses)
    {
        byte[] superblock = Blocks.Read(stream, 0, SuperblockBytes);
        var root = new ObjectHeader(stream, BinaryPrimitives.ReadInt64LittleEndian(superblock.AsSpan(RootOffset)));
        Dictionary<string, long> datasets = root.Links();

        // PureHDF writes the root last. What follows it is the lists of a run that was killed just before its end.
        long end = root.End;
        foreach (IGrouping<string, ScaleUse> scale in uses.GroupBy(use => use.Scale))
        {
            end = new ObjectHeader(stream, datasets[scale.Key]).AddAttribute(Attribute([.. scale], datasets), end);
        }
        BinaryPrimitives.WriteInt64LittleEndian(superblock.AsSpan(EndOfFileOffset), end);
        Blocks.Write(stream, 0, superblock);
    }

    /// <summary>The limits on series and parameters keep a list well within the 64 kB that it may have.</summary>
    private static byte[] Attribute(ScaleUse[] uses, Dictionary<string, long> datasets)
    {
        ReadOnlySpan<byte> name = "REFERENCE_LIST\0"u8;
        ReadOnlySpan<byte> type = EntryType();
        ReadOnlySpan<byte> oneDimension = [2, 1, 0, 1];
        using var body = new MemoryStream();
        using var writer = new BinaryWriter(body);

        // Version 3 without flags, three lengths, and a name in ASCII.
        writer.Write([
            3,
            0,
            (byte)name.Length,
            0,
            (byte)type.Length,
            0,
            (byte)(oneDimension.Length + sizeof(long)),
            0,
            0,
        ]);
        writer.Write(name);
        writer.Write(type);
        writer.Write(oneDimension);
        writer.Write((long)uses.Length);
        foreach (ScaleUse use in uses)
        {
            writer.Write(datasets[use.Array]);
            writer.Write(use.Dimension);
        }
        return body.ToArray();
    }
}
