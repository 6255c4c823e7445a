using System.CommandLine;
using HepBGpu.Analysis.Summaries;
using HepBGpu.Cli.Reports;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Results.Files;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "export",
            "Write results as tidy CSV: a row for each member and time, and a column for each parameter and series."
        );
        var input = new ResultArguments(command, "Keep only this year.");
        Option<string?> output = command.With(
            new Option<string?>("--output", "-o")
            {
                Description = "The file to write; by default standard output.",
                HelpName = "OUT.csv",
            }
        );
        Option<string?> by = command.With(
            new Option<string?>("--by")
            {
                Description = "What the rows run over; by default time.",
                HelpName = "time|age|tau|state|member",
            }
        );
        Option<bool> summary = command.With(
            new Option<bool>("--summary")
            {
                Description = "Write quantiles over the solved members in place of the members.",
            }
        );
        Option<bool> force = command.WithForce();
        command.SetAction(parsed =>
        {
            string? path = parsed.GetValue(output);
            using ResultFile file = input.Open(parsed);
            using PendingFile? pending = path is null
                ? null
                : new PendingFile(path, parsed.GetValue(force), [file.Path]);
            ResultSet results = input.Choose(parsed, file, session);
            var table = new TidyTable(results, input.Names(parsed), parsed.GetValue(by), input.Year(parsed));
            Action<CsvWriter> write = parsed.GetValue(summary) ? table.WriteSummary : table.WriteMembers;
            if (pending is null)
            {
                BulkOutput.Write(session, text => write(new CsvWriter(text)));
                return;
            }
            using (var text = new StreamWriter(pending.Stream, bufferSize: 1 << 16, leaveOpen: true))
            {
                write(new CsvWriter(text));
            }
            long bytes = pending.Stream.Length;
            pending.Publish();
            session.Output.WriteLine(
                $"{path}: {Numbers.Members(results.Members)}, {Amounts.Bytes(Math.Max(1000, bytes))}"
            );
        });
        return command;
    }
}
