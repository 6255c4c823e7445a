using System.CommandLine;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

/// <summary>The commands that turn results into figures, pages and tables.</summary>
internal static class ResultCommands
{
    public static Func<Session, Command>[] All =>
        [
            ReportCommand.Create,
            PlotCommand.Create,
            ExportCommand.Create,
            SensitivityCommand.Create,
            ReproduceCommand.Create,
        ];
}
