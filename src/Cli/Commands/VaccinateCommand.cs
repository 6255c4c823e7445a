using System.CommandLine;
using HepBGpu.Cli.Analyses;
using HepBGpu.Cli.Plotting;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

internal static class VaccinateCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "vaccinate",
            "Find the best one or two ages to vaccinate at, for the target or budget under [vaccination]. "
                + "--set target=1 sets one."
        );
        var arguments = new AnalysisArguments(command, session);
        arguments.SetAction(
            (_, input) =>
            {
                VaccinateResult result = Hepb.Vaccinate(
                    input.Scenario,
                    new VaccinateOptions
                    {
                        Freeze = input.Freeze,
                        Threads = input.Threads,
                        Log = input.Watcher.Log,
                        Watcher = input.Watcher,
                    },
                    session.Cancellation
                );
                input.Watcher.Show(() => ScheduleReport.Write(session, result, input.Json));
                input.Watcher.Plot(() => new Figure(AnalysisCharts.Falls(result.Optimum)));
                return ExitStatus.Done;
            }
        );
        return command;
    }
}
