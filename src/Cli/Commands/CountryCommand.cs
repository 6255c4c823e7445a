using System.CommandLine;
using HepBGpu.Analysis;
using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Cli.Countries;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

internal static class CountryCommand
{
    public static Command Create(Session session)
    {
        var command = new Command("country", "Calibrated projections, policies and pages for countries, 1950 to 2100.");
        var places = new CountryArguments(command);
        Option<T> Add<T>(string name, string? value, string description) =>
            command.With(new Option<T>(name) { Description = description, HelpName = value });
        Option<string> output = command.With(
            new Option<string>("--output", "-o")
            {
                Description = "The folder to write into; it is made if need be.",
                HelpName = "DIR",
                Required = true,
            }
        );
        Option<int?> draws = Add<int?>(
            "--draws",
            "N",
            "Draws of the fit and the natural history, for intervals; 200 is usual."
        );
        Option<uint?> seed = Add<uint?>("--seed", "N", "Of the draws; 1 by default.");
        Option<string?> device = Add<string?>(
            "--device",
            "NAME",
            "Where the draws run, as for `run`; by default the CPU."
        );
        Option<bool> vimc = Add<bool>(
            "--vimc",
            null,
            "Also write VIMC's burden files; the stochastic ones need --draws."
        );
        Option<string[]> coverage = Add<string[]>(
            "--coverage",
            "FILE",
            "VIMC coverage for --vimc, in place of the public scenarios. May be repeated."
        );
        Option<string?> fits = Add<string?>(
            "--fits",
            "FILE",
            "What `hepb calibrate` wrote, in place of the shipped fits."
        );
        Option<string[]> settings = Add<string[]>(
            "--set",
            "NAME=VALUE",
            "Write a parameter into each scenario, as in treatment_cost=40. May be repeated."
        );
        Option<bool> force = command.WithForce();
        Option<bool> json = command.WithJson();
        command.SetAction(parsed =>
        {
            Country[] countries = places.Countries(parsed);
            using var meter = new ProgressMeter(session, countries.Length, "countries");
            var gate = new Lock();
            Action<string> log = CountryArguments.Once(message =>
            {
                lock (gate)
                {
                    meter.Log(message);
                }
            });
            int count = parsed.GetValue(draws) ?? 0;
            if (count is < 0 or > CountryDraws.Most)
            {
                throw new InputException($"--draws {count}: use up to {CountryDraws.Most}; 200 is usual.");
            }
            CountryData data = places.Data(parsed, log);
            string[] own = Array.ConvertAll(parsed.GetValue(coverage) ?? [], file =>
                file == "" ? throw new InputException("--coverage needs a file's name.") : Path.GetFullPath(file)
            );
            bool wantsVimc = parsed.GetValue(vimc) || own.Length > 0;
            string[] published = wantsVimc && own.Length == 0 ? [.. VimcCoverageReader.PublishedFiles] : [];
            data.Require(countries, published);
            FitSet fitted = parsed.GetValue(fits) is string path ? FitSet.Read(path) : FitSet.Shipped;
            var folder = new CountryFolder(parsed.GetRequiredValue(output), parsed.GetValue(force));
            folder.RefuseExisting(countries, wantsVimc);

            // Threads go to countries first, and what is left of them to each one's draws.
            int threads = places.Parallel(parsed, session).MaxDegreeOfParallelism;
            string where = count > 0 ? parsed.GetValue(device) ?? "cpu" : "cpu";
            if (parsed.GetValue(device) is string named && named != where)
            {
                log("warning: --device is for --draws; central estimates run on the CPU.");
            }
            int atOnce = where == "cpu" ? Math.Min(threads, countries.Length) : 1;
            var job = new CountryJob(
                folder,
                data,
                fitted,
                new CountryDraws(fitted, data, count, parsed.GetValue(seed) ?? 1),
                [
                    .. (parsed.GetValue(settings) ?? []).Select(setting =>
                        UserSetting.Parse(setting, isDrawn: count > 0)
                    ),
                ],
                new RunOptions
                {
                    Device = where,
                    Threads = threads / atOnce,
                    Log = log,
                }
            );
            CountryNotices.Announce(job, countries, log);
            VimcScenario[] scenarios = wantsVimc ? new VimcCoverageReader(data, log).Read([.. own, .. published]) : [];
            Country[] covered = wantsVimc ? CountryNotices.Covered(countries, scenarios, count, log) : [];
            using VimcFiles? burden = wantsVimc ? new VimcFiles(job, scenarios) : null;

            var world = new WorldSummary();
            foreach (
                (CountryResult result, double[][][][]? central) in Threads.InOrder(countries, atOnce, country =>
                    (
                        job.Run(country, session.Cancellation),
                        covered.Contains(country) ? burden!.Run(country, session.Cancellation) : null
                    )
                )
            )
            {
                world.Add(result);
                if (central is not null)
                {
                    burden!.Append(result.Country, central);
                }
                lock (gate)
                {
                    meter.Report(world.Lines.Count);
                }
            }
            foreach (string stray in burden?.Publish() ?? [])
            {
                log($"warning: {stray} is not of this run, and VIMC's check allows no other file there. Move it.");
            }
            folder.Write(CountryFolder.Summary, world.WriteCsv);
            folder.Write(
                CountryFolder.Index,
                WorldPage.Write(world, isAll: countries.Length == CountryList.All.Count(CountryScenario.CanModel))
            );
            CountryLine[] failing = [.. world.Lines.Where(line => line.FailedDraws > 0)];
            Array.ForEach(failing, line =>
                log(
                    $"warning: {line.FailedDraws} of {count} draws of {line.Result.Country.Name} failed, and are "
                        + "left out."
                )
            );
            log($"The pages begin at {folder[CountryFolder.Index]}");
            world.Write(session, parsed.GetValue(json));
            return failing.Length > 0 ? ExitStatus.FailedMembers : ExitStatus.Done;
        });
        return command;
    }
}
