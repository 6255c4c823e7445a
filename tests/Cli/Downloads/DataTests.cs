using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using HepBGpu.Analysis.Countries;
using HepBGpu.Cli.Commands;
using HepBGpu.Cli.Downloads;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Tests.Cli.Downloads;

/// <summary><c>data get</c> with a made-up list of files, each of which holds its own path.</summary>
public sealed class DataTests : IDisposable
{
    private const string First = "demography/wpp2019/pop.txt";
    private const string Gambia = "contacts/Gambia/m.csv";
    private const string Niger = "contacts/Niger/m.csv";
    private const string Nigeria = "contacts/Nigeria/m.csv";
    private const string Ethiopia = "contacts/Ethiopia/m.csv";
    private const string Credits = "hepb-credits.txt";
    private static readonly string[] Paths = [First, Gambia, Niger, Nigeria, Ethiopia];

    private readonly Sandbox box = new();
    private readonly CancellationTokenSource stop = new();
    private readonly Dictionary<string, string> environment = [];
    private readonly List<double> waits = [];
    private readonly LoopbackServer server;
    private Func<string, Reply?> trouble = _ => null;

    public DataTests() =>
        server = new LoopbackServer(request => trouble(request.Target[1..]) ?? Reply.Of(200, request.Target[1..]));

    private string[] Written =>
        [
            .. Directory
                .GetFiles(box.Folder, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(box.Folder, path).Replace('\\', '/'))
                .Except([Credits]),
        ];

    public void Dispose()
    {
        server.Dispose();
        stop.Dispose();
        box.Dispose();
    }

    [Fact]
    public void FilesAreFetchedOnceAndCredited()
    {
        Exit exit = Get();
        Assert.Equal(0, exit.Status);
        Assert.All(Paths, path => Assert.Equal(path, File.ReadAllText(box[path])));
        Assert.Contains($"5/5  {Ethiopia}", exit.Error);
        Assert.All([exit.Output, File.ReadAllText(box[Credits])], text => Assert.Contains("CC BY 3.0 IGO", text));

        File.Delete(box[Niger]);
        Assert.Equal(["kept", "kept", "fetched", "kept", "kept"], Statuses(Get("--json")));
        Assert.Equal(6, server.Requests.Count);
    }

    [Fact]
    public void CountriesGetTheCommonFilesAndTheirOwnOrBorrowedMatrices()
    {
        Assert.Contains("Somalia has no contact matrix, and borrows that of Ethiopia", Get("niger", "SOM").Error);
        Assert.Equal(new[] { First, Niger, Ethiopia }.Order(), Written.Order());
    }

    [Fact]
    public void AnEditedFileIsReplacedOnlyByForceAndOnlyByTheRightOne()
    {
        Directory.CreateDirectory(box["contacts/Niger"]);
        box.Write(Niger, Niger.ToUpperInvariant());
        Exit exit = Get();
        Assert.Equal((2, 5), (exit.Status, Written.Length));
        Assert.Contains($"{Niger}\nMove away what you want to keep, or pass --force", exit.Error);

        trouble = _ => Reply.Of(404);
        Assert.Equal(1, Get("--force").Status);
        Assert.Equal(Niger.ToUpperInvariant(), File.ReadAllText(box[Niger]));

        trouble = _ => null;
        Assert.Equal(0, Get("--force").Status);
        Assert.Equal(Niger, File.ReadAllText(box[Niger]));
    }

    [Theory]
    [InlineData(404, "", "", "HTTP 404", 1)]
    [InlineData(200, "demography/wpp2019/pop.TXT", "", "wrong SHA-256", 1)]
    [InlineData(200, First + "!", "", "wrong size", 1)]
    [InlineData(200, "<html>", "Content-Type: text/html\r\n", "sign-in page", 1)]
    [InlineData(503, "", "", "HTTP 503", 4)]
    public void OneBadFileDoesNotLoseTheRest(int status, string body, string headers, string reason, int tries)
    {
        trouble = path => path == First ? Reply.Of(status, body, headers) : null;
        Exit exit = Get();
        Assert.Equal(1, exit.Status);
        Assert.Matches($"error: .*{reason}.*\n  {First}", exit.Error);
        Assert.Equal(Paths[1..].Order(), Written.Order());
        Assert.Equal(tries + 4, server.Requests.Count);
    }

    [Fact]
    public void PassingFaultsAreRetriedWithBackoffOrAsTheServerAsks()
    {
        Queue<Reply> faults = new([
            Reply.Of(500),
            new(Reply.Of(200, First).Text[..^5]),
            new("HTTP/1.1 200 X\r\nConnection: close\r\n\r\ndemo"),
            Reply.Of(429, headers: "Retry-After: 17\r\n"),
            Reply.Of(
                503,
                headers: "Date: Mon, 01 Jan 2001 00:00:00 GMT\r\nRetry-After: Mon, 01 Jan 2001 00:00:40 GMT\r\n"
            ),
        ]);
        trouble = _ => faults.TryDequeue(out Reply? fault) ? fault : null;
        Assert.Equal(0, Get("--retries", "5").Status);
        Assert.Equal([1, 2, 4, 17, 40], waits);
        Assert.Equal(First, File.ReadAllText(box[First]));
    }

    [Fact]
    public void AStalledTransferIsDroppedAndTriedAgain()
    {
        trouble = _ => server.Requests.Count == 1 ? new Reply(Reply.Of(200, First).Text[..^5], Stalls: true) : null;
        Exit exit = Get("--timeout", "2");
        Assert.Contains("nothing came for 2 s", exit.Error);
        Assert.Equal(0, exit.Status);
    }

    [Theory]
    [InlineData("Retry-After: 3600\r\n", "asks for a pause of 60 min", 1)]
    [InlineData("", "failed for 3 files in a row", 12)]
    public void AServerThatIsDownIsNotAskedForEveryFile(string headers, string message, int requests)
    {
        trouble = _ => Reply.Of(503, headers: headers);
        Assert.Contains(message, Get().Error);
        Assert.Equal(requests, server.Requests.Count);
    }

    [Fact]
    public void AnUnreachableServerGivesOneMessage()
    {
        // A port that is bound but not listening refuses connections, and nothing else can take it.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        Exit exit = Get("--mirror", $"http://{closed.LocalEndPoint}");
        Assert.Equal((1, ""), (exit.Status, exit.Output));
        Assert.StartsWith($"error: cannot reach {closed.LocalEndPoint}", Assert.Single(exit.Error.Trim().Split('\n')));
        Assert.Equal([1], waits);
    }

    [Fact]
    public void StoppingKeepsWholeFilesAndLeavesNoPart()
    {
        trouble = path =>
        {
            if (path != Gambia)
            {
                return null;
            }
            stop.Cancel();
            return new Reply(Reply.Of(200, path).Text[..^5], Stalls: true);
        };
        Assert.Contains("1 of 5 files are in place", Get().Output);
        Assert.Equal([First], Written);
    }

    [Fact]
    public void AMirrorHasTheFilesUnderItsFolderAndMayRedirect()
    {
        using var mirror = new LoopbackServer(request =>
            Reply.Of(302, headers: $"Location: http://{server.Authority}{request.Target["/our/copy".Length..]}\r\n")
        );
        Assert.Equal(0, Get("--mirror", $"http://{mirror.Authority}/our/copy").Status);
        Assert.Equal(Paths.Select(path => $"/our/copy/{path}"), mirror.Requests.Select(request => request.Target));
    }

    [Theory]
    [InlineData("--proxy", "p@ss/#1")]
    [InlineData("HTTP_PROXY", "p%40ss%2F%231")]
    [InlineData("all_proxy", "p@ss/#1")]
    public void AProxyIsUsedWithItsPassword(string source, string password)
    {
        using LoopbackServer proxy = Proxy();
        environment[source] = $"http://me:{password}@{proxy.Authority}";
        Assert.Equal(0, (source == "--proxy" ? Get(source, environment[source]) : Get()).Status);
        Assert.Empty(server.Requests);
    }

    [Theory]
    [InlineData("http")]
    [InlineData("https")]
    public void AWrongPasswordIsReportedAndNotShown(string scheme)
    {
        using LoopbackServer proxy = Proxy();
        environment[$"{scheme}_proxy"] = $"me:secret@{proxy.Authority}";
        Exit exit = Get("--mirror", $"{scheme}://{server.Authority}", "--json");
        Assert.Contains($"through the proxy {proxy.Authority}: the proxy wants a user and password", exit.Error);
        Assert.DoesNotContain("secret", exit.Output + exit.Error);
    }

    [Theory]
    [InlineData("*", true)]
    [InlineData("a.test, example.test", true)]
    [InlineData(".EXAMPLE.test", true)]
    [InlineData("files.example.test:443", true)]
    [InlineData("files.example.test:80", false)]
    [InlineData("ample.test,", false)]
    public void NoProxyNamesWholeDomains(string list, bool isDirect)
    {
        (environment["HTTPS_PROXY"], environment["NO_PROXY"]) = ("127.0.0.1:3128", list);
        Assert.Equal(
            isDirect,
            new Proxies(null, environment.GetValueOrDefault).IsBypassed(new Uri("https://files.example.test/a"))
        );
    }

    [Theory]
    [InlineData("--proxy ftp://me:secret@127.0.0.1", "--proxy is not the address of a proxy")]
    [InlineData("--prxy=http://me:secret@127.0.0.1", "Did you mean '--proxy'?")]
    [InlineData("http://me:secret@127.0.0.1", "Put --proxy")]
    [InlineData("--mirror http://me:secret@127.0.0.1", "no password")]
    [InlineData("--timeout 0", "from 1 to 3600")]
    [InlineData("Tuvalu", "cannot be modelled")]
    public void BadInputIsRefusedBeforeAnyRequest(string line, string advice)
    {
        string message = Assert.Throws<InputException>(() => Get(line.Split(' '))).Message;
        Assert.Contains(advice, message);
        Assert.DoesNotContain("secret", message);
        Assert.Empty(server.Requests);
    }

    [Fact]
    public void AListTouchesNeitherTheNetworkNorTheDisk()
    {
        Assert.Matches($"http://{server.Authority}/{Niger} +{Niger} +{Hash(Niger)} +20", Get("--list").Output);
        Assert.Equal(2, Get("GMB", "--list", "--json").Json.GetProperty("files").GetArrayLength());
        Assert.Empty(server.Requests);
        Assert.Empty(Directory.GetFileSystemEntries(box.Folder));
    }

    [Fact]
    public void TheRealListServesEveryCountryIsCreditedAndIsOutOfReachOfTests()
    {
        IReadOnlyList<PublicFile> files = PublicFile.ReadAll();
        Assert.All(files, file => Assert.Single(Credit.For([file])));
        Assert.All(files, file => Assert.False(Transfer.IsAllowed(file.Address)));
        Assert.All(CountryList.All.Where(country => country.HasDemography), country =>
            Assert.Equal(22, files.Count(file => file.IsNeededBy(country)))
        );
    }

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.ASCII.GetBytes(text)));

    private static IEnumerable<string?> Statuses(Exit exit) =>
        exit.Json.GetProperty("files").EnumerateArray().Select(file => file.GetProperty("status").GetString());

    private static LoopbackServer Proxy() =>
        new(request =>
            request.Head.Contains($"Basic {Convert.ToBase64String("me:p@ss/#1"u8)}", StringComparison.Ordinal)
                ? Reply.Of(200, new Uri(request.Target).AbsolutePath[1..])
                : Reply.Of(407, headers: "Proxy-Authenticate: Basic realm=\"test\"\r\n")
        );

    private Exit Get(params string[] arguments)
    {
        using StringWriter output = new();
        using StringWriter error = new();
        int status = DataCommand
            .Get(
                new Session(output, error, IsInteractive: false, stop.Token),
                () =>
                    Array.ConvertAll(Paths, path => new PublicFile(
                        path,
                        new Uri($"http://{server.Authority}/{path}"),
                        Hash(path),
                        path.Length
                    )),
                environment.GetValueOrDefault,
                pause => waits.Add(pause.TotalSeconds)
            )
            .Parse(["-o", box.Folder, .. arguments])
            .Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        return new Exit(status, output.ToString(), error.ToString());
    }
}
