using System.CommandLine;
using System.Text.Json.Nodes;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;
using HepBGpu.Host.Devices;

namespace HepBGpu.Cli.Commands;

internal static class BenchCommand
{
    private const string DefaultSweep = """
        model = "seicrv"
        parameters.beta = "contact * exp(-a / 40)"
        output.series = ["force", "C", "S"]
        [sweep]
        design = "sobol"
        members = 1048576
        [sweep.parameters]
        contact = { min = 0.1, max = 0.6 }
        psi = { min = 0, max = 0.1 }
        epsilon = { min = 0.05, max = 0.3 }
        gamma2 = { min = 0.01, max = 0.05 }
        """;

    public static Command Create(Session session)
    {
        var path = new Argument<string?>("SCENARIO")
        {
            Description = "The sweep to time; by default seicrv over 100 years at tolerance 1e-4.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command(
            "bench",
            "Compare each device with the CPU path, for speed and agreement, in a Markdown table."
        )
        {
            path,
        };
        Option<string?> device = command.With(
            new Option<string?>("--device")
            {
                Description = "The devices, joined with commas; by default every CUDA and OpenCL one.",
            }
        );
        Option<double> seconds = command.With(
            new Option<double>("--seconds")
            {
                Description = "About how long to time each row.",
                DefaultValueFactory = _ => 3,
            }
        );
        Option<string?> data = command.With(
            new Option<string?>("--data")
            {
                Description = "Look for the scenario's data files here first.",
                HelpName = "DIR",
            }
        );
        (Option<int?> threads, Option<bool> json) = (command.WithThreads(), command.WithJson());
        command.SetAction(parsed =>
        {
            Scenario scenario = parsed.GetValue(path) is string file
                ? Scenario.Load(
                    file,
                    new ScenarioOptions { DataDirectory = parsed.GetValue(data), Log = session.Error.WriteLine }
                )
                : Scenario.Parse(DefaultSweep);
            double length = parsed.GetValue(seconds) is > 0 and <= 3600 and double given
                ? given
                : throw new InputException("--seconds: use a value above 0 and at most 3600.");
            var benchmark = new DeviceBenchmark(scenario, parsed.GetValue(threads), length, session.Cancellation);
            string[]? named = parsed.GetValue(device)?.Split(',', StringSplitOptions.TrimEntries);
            List<BenchmarkRow> rows = [];
            foreach (string name in (named ?? new DeviceCatalogue().GpuNames()).Prepend("cpu").Distinct())
            {
                foreach (Precision precision in Enum.GetValues<Precision>())
                {
                    try
                    {
                        session.Error.WriteLine($"timing {name} in {NameOf(precision)}");
                        rows.Add(benchmark.Measure(name, precision));
                    }
                    catch (DeviceException failure) when (named is null)
                    {
                        session.Error.WriteLine($"warning: {failure.Message}");
                    }
                    catch (InputException refusal) when (name != "cpu" && (named is null || precision == Precision.F64))
                    {
                        session.Error.WriteLine($"warning: {refusal.Message}");
                    }
                }
            }
            session.Error.WriteLine("timing the host alone");
            Write(session, rows, benchmark.HostLimit(), parsed.GetValue(json), scenario.Study.ModelName);
        });
        return command;
    }

    private static string NameOf(Precision precision) => precision == Precision.F32 ? "f32" : "f64";

    private static void Write(
        Session session,
        List<BenchmarkRow> rows,
        (string Description, double Throughput) host,
        bool json,
        string model
    )
    {
        List<PrecisionAdvice> advice = [.. rows.GroupBy(row => row.Device, (_, own) => PrecisionAdvice.Of([.. own]))];
        if (json)
        {
            session.WriteJson(
                new JsonArray([
                    .. rows.Select(row => new JsonObject
                    {
                        ["device"] = row.Device,
                        ["description"] = row.Description,
                        ["precision"] = NameOf(row.Precision),
                        ["members"] = row.Members,
                        ["members_per_second"] = row.Throughput,
                        ["speedup"] = row.Throughput / rows[0].Throughput,
                        ["difference"] = double.IsFinite(row.Difference) ? row.Difference : null,
                        ["host_limit"] = host.Throughput,
                        ["suits"] = advice.Exists(one => (one.Device, one.Precision) == (row.Device, row.Precision)),
                    }),
                ])
            );
            return;
        }
        session.Output.WriteLine(
            "| device | precision | members timed | members/s | against CPU f64 | difference from CPU f64 |\n"
                + "|---|---|--:|--:|--:|--:|"
        );
        rows.ForEach(row =>
            session.Output.WriteLine(
                $"| {row.Device} ({row.Description}) | {NameOf(row.Precision)} | {row.Members} | "
                    + $"{Amounts.Rate(row.Throughput)} | {row.Throughput / rows[0].Throughput:0.00}x | "
                    + $"{row.Difference:0.0e+0} |"
            )
        );
        session.Output.WriteLine();
        advice.ForEach(one =>
            session.Output.WriteLine($"- On {one.Device}, use --precision {NameOf(one.Precision)}: {one.Reason}.")
        );
        session.Output.WriteLine(
            $"\nHost limit: {Amounts.Rate(host.Throughput)} members/s, or {host.Throughput / rows[0].Throughput:0}x, "
                + $"with {host.Description} and writing its results."
        );
        session.Output.WriteLine(
            $"\nhepb {Product.Version}, model {model}. Speeds include error control, "
                + "and leave out start-up and writing. Differences are shares of a series' peak."
        );
    }
}
