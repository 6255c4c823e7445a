using System.CommandLine;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

/// <summary>The commands that work from a model's equations.</summary>
internal static class AnalysisCommands
{
    public static Func<Session, Command>[] All =>
        [AnalyzeCommand.Create, BifurcateCommand.Create, VaccinateCommand.Create];
}
