using System.CommandLine;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

internal static class NewCommand
{
    public static Command Create(Session session)
    {
        var name = new Argument<string>("MODEL")
        {
            Description = "A built-in model (`hepb models` lists them), or the path of a model file.",
        };
        var command = new Command(
            "new",
            "Print a commented scenario for a model, to save and edit: hepb new seicrv > my.toml"
        )
        {
            name,
        };
        command.SetAction(parsed =>
            session.Output.Write(
                ScenarioTemplate.For(parsed.GetRequiredValue(name), ModelsCommand.Find(parsed.GetRequiredValue(name)))
            )
        );
        return command;
    }
}
