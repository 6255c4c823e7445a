using System.CommandLine;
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
            string[] own = Array.ConvertAll(parsed.GetValue(coverage) ?? [], file =>
                file == "" ? throw new InputException("--coverage needs a file's name.") : Path.GetFullPath(file)
            );
            bool wantsVimc = parsed.GetValue(vimc) || own.Length > 0;
            string[] published = wantsVimc && own.Length == 0 ? [.. VimcCoverageReader.PublishedFiles] : [];
            using var watcher = new AnalysisWatcher(session, plot: null, overwrite: false, "countries");
            var options = new CountryOptions
            {
                Draws = parsed.GetValue(draws) ?? 0,
                Seed = parsed.GetValue(seed) ?? 1,
                Device = parsed.GetValue(device),
                Fits = parsed.GetValue(fits),
                Settings = parsed.GetValue(settings) ?? [],
                Threads = places.Threads(parsed),
                Progress = watcher,
                Log = watcher.Log,
                Watcher = watcher,
            };
            var call = new CountryCall(countries, places.Folder(parsed), options, session.Cancellation, published);
            var folder = new CountryFolder(parsed.GetRequiredValue(output), parsed.GetValue(force));
            folder.RefuseExisting(countries, wantsVimc);
            call.Announce();
            VimcScenario[] scenarios = wantsVimc
                ? new VimcCoverageReader(call.Data, call.Log).Read([.. own, .. published])
                : [];
            Country[] covered = wantsVimc ? CountryNotices.Covered(countries, scenarios, options.Draws, call.Log) : [];
            using VimcFiles? burden = wantsVimc ? new VimcFiles(folder, call, scenarios) : null;

            var job = new CountryJob(folder, call);
            var world = new WorldSummary();
            foreach (
                ((_, CountryFindings findings), double[][][][]? central) in call.Each(
                    country =>
                        (
                            Written: job.Run(country),
                            Burden: covered.Contains(country) ? burden!.Run(country, session.Cancellation) : null
                        ),
                    made => made.Written.Result
                )
            )
            {
                world.Add(findings);
                if (central is not null)
                {
                    burden!.Append(findings.Country, central);
                }
            }
            foreach (string stray in burden?.Publish() ?? [])
            {
                call.Log($"warning: {stray} is not of this run, and VIMC's check allows no other file there. Move it.");
            }
            watcher.Show(() =>
            {
                folder.Write(CountryFolder.Summary, world.WriteCsv);
                folder.Write(
                    CountryFolder.Index,
                    WorldPage.Write(world, isAll: countries.Length == Hepb.CountryCodes.Count)
                );
            });
            call.Log($"The pages begin at {folder[CountryFolder.Index]}");
            world.Write(session, parsed.GetValue(json));
            return world.Lines.Exists(line => line.FailedDraws > 0) ? ExitStatus.FailedMembers : ExitStatus.Done;
        });
        return command;
    }
}
