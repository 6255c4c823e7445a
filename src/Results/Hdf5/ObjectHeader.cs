using System.Buffers.Binary;
using System.Text;

namespace HepBGpu.Results.Hdf5;

/// <summary>
/// The header of a group or a dataset as PureHDF writes it: version 2, in one block. The structures are those of the
/// HDF5 File Format Specification 3.0, section IV.A.
/// </summary>
internal sealed class ObjectHeader
{
    private const byte NilMessage = 0x00,
        LinkMessage = 0x06,
        AttributeMessage = 0x0C,
        ContinuationMessage = 0x10;

    private const int MessageHeadBytes = 4,
        SizeOffset = 6;

    private readonly Stream stream;
    private readonly long address;
    private readonly byte[] bytes;
    private readonly int firstMessage;

    public ObjectHeader(Stream stream, long address)
    {
        (this.stream, this.address) = (stream, address);
        byte[] start = Blocks.Read(stream, address, SizeOffset + sizeof(long));

        // The low two bits of the flags give the width of the size. The others would add fields.
        if (!start.AsSpan().StartsWith("OHDR\x02"u8) || start[SizeOffset - 1] > 3)
        {
            throw new NotSupportedException("PureHDF has written an object header of another kind.");
        }
        firstMessage = SizeOffset + (1 << start[SizeOffset - 1]);
        start.AsSpan(firstMessage).Clear();
        int size = BinaryPrimitives.ReadInt32LittleEndian(start.AsSpan(SizeOffset));
        bytes = Blocks.Read(stream, address, firstMessage + size + Blocks.ChecksumBytes);
    }

    public long End => address + bytes.Length;

    /// <summary>The address of each member of a group.</summary>
    public Dictionary<string, long> Links()
    {
        Dictionary<string, long> links = [];
        for (
            int offset = firstMessage;
            offset < bytes.Length - Blocks.ChecksumBytes;
            offset += MessageAt(offset).Length
        )
        {
            if (MessageAt(offset) is [LinkMessage, _, _, _, _, byte flags, .. Span<byte> fields])
            {
                // The creation order, the type, the character set and the name's length come before the name.
                int name = (flags & 4) * 2 + (flags >> 3 & 1) + (flags >> 4 & 1) + (1 << (flags & 3));
                links[Encoding.UTF8.GetString(fields[name..^sizeof(long)])] = BinaryPrimitives.ReadInt64LittleEndian(
                    fields[^sizeof(long)..]
                );
            }
        }
        return links;
    }

    /// <summary>
    /// Writes an attribute in a new block, and gives that block's end. The header cannot grow, so its first attribute
    /// moves there too, and a pointer to the block takes its place.
    /// </summary>
    public long AddAttribute(byte[] body, long blockAddress)
    {
        int offset = firstMessage;
        while (bytes[offset] != AttributeMessage)
        {
            offset += MessageAt(offset).Length;
        }
        Span<byte> moved = MessageAt(offset);
        byte[] block = [.. "OCHK"u8, .. moved, .. Message(AttributeMessage, body), .. new byte[Blocks.ChecksumBytes]];
        byte[] place = new byte[2 * sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(place, blockAddress);
        BinaryPrimitives.WriteInt64LittleEndian(place.AsSpan(sizeof(long)), block.Length);
        byte[] pointer = Message(ContinuationMessage, place);
        pointer.CopyTo(moved);
        Message(NilMessage, new byte[moved.Length - pointer.Length - MessageHeadBytes]).CopyTo(moved[pointer.Length..]);
        Blocks.Write(stream, blockAddress, block);
        Blocks.Write(stream, address, bytes);
        return blockAddress + block.Length;
    }

    private static byte[] Message(byte type, byte[] body) =>
        [type, (byte)body.Length, checked((byte)(body.Length >> 8)), 0, .. body];

    private Span<byte> MessageAt(int offset) =>
        bytes.AsSpan(offset, MessageHeadBytes + BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(offset + 1)));
}
