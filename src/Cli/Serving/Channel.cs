using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HepBGpu.Cli.Serving;

/// <summary>
/// Messages to and from a client. Each is "hepb", the lengths of its two parts as 4 and 8 bytes, a JSON object, and
/// raw numbers; all is little-endian. The end of the input stops whatever is running.
/// </summary>
internal sealed class Channel(Stream input, Stream output, CancellationToken cancellation) : IDisposable
{
    private const int PrefixBytes = 16;
    private const int BlockValues = 1 << 20;

    private readonly BufferedStream buffer = new(output, 1 << 16);
    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly Lock gate = new();
    private volatile bool hasClient = true;

    /// <summary>Set by a signal, or when the client has gone.</summary>
    public CancellationToken Stopped => stop.Token;
    public bool HasClient => hasClient;

    private static ReadOnlySpan<byte> Mark => "hepb"u8;

    /// <summary>A thread of its own reads them, so that the end of the input is seen during a run.</summary>
    public IEnumerable<Request> Requests()
    {
        var waiting = new BlockingCollection<Request>();
        new Thread(() => Listen(waiting)) { IsBackground = true }.Start();
        return waiting.GetConsumingEnumerable(Stopped);
    }

    public void Send(JsonObject message)
    {
        lock (gate)
        {
            Queue(message, []);
            buffer.Flush();
        }
    }

    /// <summary>Sends a message with the next that is urgent, or sooner.</summary>
    public void Queue(JsonObject message, ReadOnlySpan<byte> numbers)
    {
        byte[] text = Encoding.UTF8.GetBytes(message.ToJsonString());
        Span<byte> prefix = stackalloc byte[PrefixBytes];
        Mark.CopyTo(prefix);
        BinaryPrimitives.WriteInt32LittleEndian(prefix[4..], text.Length);
        BinaryPrimitives.WriteInt64LittleEndian(prefix[8..], numbers.Length);
        lock (gate)
        {
            buffer.Write(prefix);
            buffer.Write(text);
            buffer.Write(numbers);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            hasClient = false;
            buffer.Dispose();
            stop.Dispose();
        }
    }

    private void Listen(BlockingCollection<Request> waiting)
    {
        try
        {
            while (Read() is Request request)
            {
                waiting.Add(request);
            }
        }
        catch (IOException)
        {
            // The client went in the middle of a message.
        }
        lock (gate)
        {
            if (hasClient)
            {
                hasClient = false;
                stop.Cancel();
            }
        }
    }

    private Request? Read()
    {
        Span<byte> prefix = stackalloc byte[PrefixBytes];
        if (input.ReadAtLeast(prefix, PrefixBytes, throwOnEndOfStream: false) < PrefixBytes || !prefix.StartsWith(Mark))
        {
            return null;
        }
        byte[] text = new byte[BinaryPrimitives.ReadInt32LittleEndian(prefix[4..])];
        input.ReadExactly(text);
        double[] numbers = new double[BinaryPrimitives.ReadInt64LittleEndian(prefix[8..]) / sizeof(double)];
        for (Span<double> rest = numbers; !rest.IsEmpty; rest = rest[Math.Min(rest.Length, BlockValues)..])
        {
            input.ReadExactly(MemoryMarshal.AsBytes(rest[..Math.Min(rest.Length, BlockValues)]));
        }
        return new Request(JsonElement.Parse(text), numbers);
    }
}
