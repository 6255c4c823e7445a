using System.Net;
using System.Net.Http.Headers;
using HepBGpu.Analysis.Countries;
using HepBGpu.Core;

namespace HepBGpu.Cli.Downloads;

/// <summary>Makes one request at a time, and checks what comes. The files are small enough to hold whole.</summary>
/// <param name="proxies">The way to each address.</param>
/// <param name="timeout">The longest silence.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Transfer(Proxies proxies, TimeSpan timeout, CancellationToken cancellation) : IDisposable
{
    /// <summary>If this variable is set, as it is for all tests, only this machine may be asked.</summary>
    public const string LoopbackOnly = "HEPB_LOOPBACK_ONLY";

    private const double MostConnectSeconds = 10;

    private readonly HttpClient client = new(
        new SocketsHttpHandler
        {
            Proxy = proxies,
            AutomaticDecompression = DecompressionMethods.All,
            ConnectTimeout = TimeSpan.FromSeconds(Math.Min(MostConnectSeconds, timeout.TotalSeconds / 2)),
        }
    )
    {
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { UserAgent = { new ProductInfoHeaderValue("hepb", Product.Version) } },
    };

    public static bool IsAllowed(Uri? address) =>
        address?.IsLoopback != false || string.IsNullOrEmpty(Environment.GetEnvironmentVariable(LoopbackOnly));

    /// <summary>The server, and the proxy if there is one, as a message names them.</summary>
    public string Route(Uri address) =>
        address.Authority + (proxies.GetProxy(address) is Uri proxy ? $" through the proxy {proxy.Authority}" : "");

    /// <summary>Either the right content or a fault. Reports the bytes so far as they come.</summary>
    public (byte[]? Content, Fault? Fault) Get(PublicFile file, Action<int> report)
    {
        if (!IsAllowed(proxies.GetProxy(file.Address)) || !IsAllowed(file.Address))
        {
            throw new InputException($"{LoopbackOnly} is set, so {Route(file.Address)} may not be asked. Unset it.");
        }
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            return Receive(file, report, silence).GetAwaiter().GetResult();
        }
        catch (Exception fault)
            when (fault is HttpRequestException or IOException or InvalidDataException or OperationCanceledException)
        {
            return (
                null,
                cancellation.IsCancellationRequested ? new Fault(FaultKind.Stopped, "stopped before the end.")
                : silence.IsCancellationRequested
                    ? new Fault(FaultKind.Passing, $"nothing came for {Numbers.Show(timeout.TotalSeconds)} s")
                : Broken(fault)
            );
        }
    }

    public void Dispose() => client.Dispose();

    private static Fault Broken(Exception fault)
    {
        string cause = Location.Printable(fault.GetBaseException().Message.TrimEnd('.'));
        return fault switch
        {
            OperationCanceledException => new(FaultKind.Unreachable, "the connection timed out"),
            HttpRequestException { HttpRequestError: HttpRequestError.ProxyTunnelError, StatusCode: { } status } =>
                Refused(status, null) with
                {
                    Kind = FaultKind.Unreachable,
                },
            HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } => new(
                FaultKind.Unreachable,
                $"no secure connection could be made: {cause}"
            ),
            HttpRequestException
            {
                HttpRequestError: HttpRequestError.NameResolutionError
                    or HttpRequestError.ConnectionError
                    or HttpRequestError.ProxyTunnelError
            } => new(FaultKind.Unreachable, cause),
            _ => new(FaultKind.Passing, $"the transfer broke off: {cause}"),
        };
    }

    private static Fault Refused(HttpStatusCode status, HttpResponseHeaders? headers)
    {
        // A date is read by the server's clock, since ours may be wrong.
        TimeSpan? pause = headers?.RetryAfter?.Delta
            ?? headers?.RetryAfter?.Date - (headers?.Date ?? DateTimeOffset.Now);
        string reason = $"the answer was HTTP {(int)status} ({status})";
        return (int)status switch
        {
            407 => new(FaultKind.Unreachable, "the proxy wants a user and password that it knows (HTTP 407)"),
            408 or 425 or 429 or >= 500 => new(FaultKind.Passing, reason, pause),
            _ => new(pause is null ? FaultKind.Lasting : FaultKind.Passing, reason, pause),
        };
    }

    private async Task<(byte[]?, Fault?)> Receive(PublicFile file, Action<int> report, CancellationTokenSource silence)
    {
        silence.CancelAfter(timeout);
        using HttpResponseMessage response = await client.GetAsync(
            file.Address,
            HttpCompletionOption.ResponseHeadersRead,
            silence.Token
        );
        if (!response.IsSuccessStatusCode)
        {
            return (null, Refused(response.StatusCode, response.Headers));
        }

        // One spare byte tells a longer file, without reading the rest of it.
        byte[] buffer = new byte[file.Bytes + 1];
        int length = 0;
        using Stream body = await response.Content.ReadAsStreamAsync(silence.Token);
        while (
            length < buffer.Length && await body.ReadAsync(buffer.AsMemory(length), silence.Token) is > 0 and int read
        )
        {
            silence.CancelAfter(timeout);
            report(Math.Min(length += read, file.Bytes));
        }
        return file.Matches(buffer.AsSpan(0, length)) ? (buffer[..length], null)
            : response.Content.Headers.ContentType?.MediaType == "text/html"
                ? (null, new Fault(FaultKind.Lasting, "a web page came in its place, perhaps a network's sign-in page"))
            : length < file.Bytes && response.Content.Headers.ContentLength is null
                ? (null, new Fault(FaultKind.Passing, "what came is too short"))
            : (
                null,
                new Fault(FaultKind.Lasting, $"what came has the wrong {(length == file.Bytes ? "SHA-256" : "size")}")
            );
    }
}
