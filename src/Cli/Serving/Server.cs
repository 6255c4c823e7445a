using System.Text.Json.Nodes;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Serving;

/// <summary>
/// The engine of the Python package: it answers requests on standard input until that ends. A request is a "command"
/// line, a scenario to "load", or a run of the loaded one. Its last reply has the "status" and "output" of a command.
/// The package carries its own engine, so the messages may change with any release.
/// </summary>
internal sealed class Server(Channel channel, TextWriter error, Func<string[], Session, int> runCommand) : IDisposable
{
    public const string Flag = "--serve-python";

    /// <summary>On Windows, Ctrl-C does not reach a client that waits on a silent pipe.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(0.2);

    private readonly ClientLog log = new(channel, error);
    private ServedModel? model;

    public static int Run(Session session, Func<string[], Session, int> runCommand)
    {
        using var channel = new Channel(
            Console.OpenStandardInput(),
            Console.OpenStandardOutput(),
            session.Cancellation
        );
        using var server = new Server(channel, session.Error, runCommand);
        try
        {
            foreach (Request request in channel.Requests())
            {
                channel.Send(server.Answer(request));
            }
        }
        catch (OperationCanceledException)
        {
            // The one way in which the requests end.
        }
        return channel.HasClient ? ExitStatus.Failed : ExitStatus.Done;
    }

    public void Dispose()
    {
        model?.Dispose();
        log.Dispose();
    }

    private JsonObject Answer(Request request)
    {
        using var output = new StringWriter();
        var session = new Session(output, log, IsInteractive: true, channel.Stopped)
        {
            Scenarios = request.Texts("texts"),
        };
        var pulse = new Timer(_ => channel.Send([]), null, LongestSilence, LongestSilence);
        int status;
        try
        {
            Directory.SetCurrentDirectory(request.Text("directory")!);
            status = Perform(request, session);
        }
        catch (Exception fault)
        {
            status = Faults.Report(session, fault);
        }

        // This waits for a pulse that is under way.
        pulse.DisposeAsync().AsTask().Wait();

        // Windows cannot remove a folder that a process is in.
        Directory.SetCurrentDirectory(AppContext.BaseDirectory);
        return new JsonObject { ["status"] = status, ["output"] = output.ToString() };
    }

    private int Perform(Request request, Session session)
    {
        if (request.List("command") is string[] arguments)
        {
            return runCommand(arguments, session);
        }
        if (request.Text("load") is null)
        {
            return model!.Run(request, session, channel);
        }
        model = new ServedModel(request, session);
        return ExitStatus.Done;
    }
}
