using System.CommandLine;
using HepBGpu.Cli.Commands;
using HepBGpu.Cli.Serving;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;

namespace HepBGpu.Cli;

/// <summary>Parses the command line, and runs the command.</summary>
internal static class App
{
    public static int Run(string[] arguments, Session session)
    {
        if (arguments is [Server.Flag])
        {
            return Server.Run(session, Run);
        }
        var root = new RootCommand(
            "Age-structured hepatitis B models, swept on a GPU or CPU with a known error.\n"
                + "To begin: hepb new seicrv > my.toml, then hepb run my.toml -o out.h5"
        );
        foreach (Command command in CommandList.For(arguments, session))
        {
            root.Add(command);
        }
        ParseResult parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        try
        {
            return parsed.Errors.Count > 0
                ? throw Misuse(parsed)
                : parsed.Invoke(
                    new InvocationConfiguration
                    {
                        EnableDefaultExceptionHandler = false,
                        ProcessTerminationTimeout = null,
                        Output = session.Output,
                        Error = session.Error,
                    }
                );
        }
        catch (Exception fault)
        {
            return Faults.Report(session, fault);
        }
    }

    private static string Words(Command command) =>
        command is RootCommand ? "" : $"{Words(command.Parents.OfType<Command>().First())}{command.Name} ";

    private static InputException Misuse(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See `hepb {Words(command)}--help`.";
        if (parsed.UnmatchedTokens is [string stray, ..])
        {
            // A misspelt option ahead of the argument is taken for the argument.
            stray = parsed
                .Tokens.Select(token => token.Value)
                .FirstOrDefault(word =>
                    word.StartsWith("--", StringComparison.Ordinal)
                    && command is not RootCommand
                    && !command.Options.Any(option => option.Name == word)
                )
                ?? stray;
            string? near = Spelling.Closest(
                stray,
                command.Subcommands.Select(sub => sub.Name).Concat(command.Options.Select(option => option.Name))
            );
            return new InputException(
                $"unexpected '{Location.Printable(stray)}'. {(near is null ? "" : $"Did you mean '{near}'? ")}{help}"
            );
        }
        return new InputException($"{Location.Printable(parsed.Errors[0].Message)} {help}");
    }
}
