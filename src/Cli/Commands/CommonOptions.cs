using System.CommandLine;

namespace HepBGpu.Cli.Commands;

/// <summary>Options that several commands share. Each method adds one to a command.</summary>
internal static class CommonOptions
{
    public static Option<T> With<T>(this Command command, Option<T> option)
    {
        command.Add(option);
        return option;
    }

    public static Option<bool> WithJson(this Command command) =>
        command.With(new Option<bool>("--json") { Description = "Print the result as JSON." });

    public static Option<bool> WithForce(this Command command) =>
        command.With(new Option<bool>("--force") { Description = "Replace the output if it exists." });

    public static Option<int?> WithThreads(this Command command) =>
        command.With(
            new Option<int?>("--threads")
            {
                Description = "Threads on the CPU; by default one for each processor.",
                HelpName = "N",
            }
        );

    public static Func<ParseResult, Precision> WithPrecision(this Command command)
    {
        Option<string> option = command.With(
            new Option<string>("--precision")
            {
                Description = "f32 is faster; members whose tolerance needs f64 still get it.",
                DefaultValueFactory = _ => "f64",
            }.AcceptOnlyFromAmong("f64", "f32")
        );
        return parsed => parsed.GetValue(option) == "f32" ? Precision.F32 : Precision.F64;
    }
}
