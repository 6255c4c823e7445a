using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Text;
using HepBGpu.Cli.Downloads;

namespace HepBGpu.Tests.Support;

/// <summary>A request's target, as its first line has it, and all of its head.</summary>
internal sealed record Request(string Target, string Head);

/// <summary>The raw text to send, after which the connection is closed, or else left silent.</summary>
internal sealed record Reply(string Text, bool Stalls = false)
{
    public static Reply Of(int status, string body = "", string headers = "") =>
        new($"HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {body.Length}\r\n{headers}\r\n{body}");
}

/// <summary>A web server or proxy on this machine, which answers as a test says and forwards nothing.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentBag<TcpClient> clients = [];
    private readonly Func<Request, Reply> answer;

    public LoopbackServer(Func<Request, Reply> answer)
    {
        this.answer = answer;
        listener.Start();
        Authority = listener.LocalEndpoint.ToString()!;
        new Thread(Serve) { IsBackground = true }.Start();
    }

    public string Authority { get; }
    public ConcurrentQueue<Request> Requests { get; } = [];

    public void Dispose()
    {
        listener.Dispose();
        foreach (TcpClient client in clients)
        {
            client.Dispose();
        }
    }

    /// <summary>Keeps every test, and every process that one starts, from the real addresses.</summary>
    [ModuleInitializer]
    internal static void ForbidOtherHosts() => Environment.SetEnvironmentVariable(Transfer.LoopbackOnly, "1");

    private void Serve()
    {
        try
        {
            while (true)
            {
                TcpClient client = listener.AcceptTcpClient();
                clients.Add(client);
                Answer(client);
            }
        }
        catch (Exception fault) when (fault is SocketException or InvalidOperationException)
        {
            // The test is over.
        }
    }

    private void Answer(TcpClient client)
    {
        try
        {
            using var reader = new StreamReader(client.GetStream(), leaveOpen: true);
            List<string> head = [];
            while (reader.ReadLine() is { Length: > 0 } line)
            {
                head.Add(line);
            }
            if (head.Count > 0)
            {
                var request = new Request(head[0].Split(' ')[1], string.Join('\n', head));
                Requests.Enqueue(request);
                Reply reply = answer(request);
                client.GetStream().Write(Encoding.ASCII.GetBytes(reply.Text));
                if (!reply.Stalls)
                {
                    client.Dispose();
                }
            }
        }
        catch (IOException)
        {
            // The client has hung up.
        }
    }
}
