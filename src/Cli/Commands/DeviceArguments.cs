using System.CommandLine;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

/// <summary>The options that say where members are solved.</summary>
internal sealed class DeviceArguments(Command command)
{
    private readonly Option<string> device = command.With(
        new Option<string>("--device")
        {
            Description = "auto, cpu, cuda[:N|:all], opencl[:N|:all] or ilgpu-cpu. Join several with commas.",
            DefaultValueFactory = _ => "auto",
        }
    );

    private readonly Func<ParseResult, Precision> precision = command.WithPrecision();
    private readonly Option<int?> threads = command.WithThreads();

    public RunOptions Read(ParseResult parsed, Session session) =>
        new()
        {
            Device = parsed.GetRequiredValue(device),
            Precision = precision(parsed),
            Threads = parsed.GetValue(threads),
            Log = session.Error.WriteLine,
        };
}
