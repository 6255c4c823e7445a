using System.CommandLine;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

/// <summary>Every command, in the order of the help.</summary>
internal static class CommandList
{
    private static readonly OrderedDictionary<string, Func<Session, Command>> Factories = new()
    {
        ["new"] = NewCommand.Create,
        ["examples"] = ExamplesCommand.Create,
        ["models"] = ModelsCommand.Create,
        ["data"] = DataCommand.Create,
        ["check"] = CheckCommand.Create,
        ["run"] = RunCommand.Create,
        ["merge"] = MergeCommand.Create,
        ["submit"] = SubmitCommand.Create,
        ["analyze"] = AnalyzeCommand.Create,
        ["bifurcate"] = BifurcateCommand.Create,
        ["vaccinate"] = VaccinateCommand.Create,
        ["fit"] = FitCommand.Create,
        ["predict"] = PredictCommand.Create,
        ["compare"] = CompareCommand.Create,
        ["country"] = CountryCommand.Create,
        ["calibrate"] = CalibrateCommand.Create,
        ["report"] = ReportCommand.Create,
        ["plot"] = PlotCommand.Create,
        ["export"] = ExportCommand.Create,
        ["sensitivity"] = SensitivityCommand.Create,
        ["reproduce"] = ReproduceCommand.Create,
        ["devices"] = DevicesCommand.Create,
        ["bench"] = BenchCommand.Create,
    };

    /// <summary>
    /// Just the command that a line starts with, since building all would slow a short run; or else all.
    /// </summary>
    public static IEnumerable<Command> For(string[] arguments, Session session) =>
        arguments is [string name, ..] && Factories.TryGetValue(name, out Func<Session, Command>? named)
            ? [named(session)]
            : Factories.Values.Select(create => create(session));
}
