using System.CommandLine;
using System.Text;
using HepBGpu.Analysis;
using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Pooling;
using HepBGpu.Cli.Countries;
using HepBGpu.Cli.Terminal;
using HepBGpu.Results.Files;

namespace HepBGpu.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create(Session session)
    {
        var command = new Command(
            "calibrate",
            "Fit the country model to published estimates, for all countries together."
        );
        var places = new CountryArguments(command);
        Option<string> output = command.With(
            new Option<string>("--output", "-o")
            {
                Description = "The file of fits, for `country --fits`. A table of the estimates goes beside it.",
                HelpName = "FITS.json",
                Required = true,
            }
        );
        Option<string[]> leftOut = command.With(
            new Option<string[]>("--leave-out")
            {
                Description = "A source to predict, and not to fit. May be repeated.",
            }.AcceptOnlyFromAmong([.. ViewSet.Sources.Keys])
        );
        Option<int?> until = command.With(
            new Option<int?>("--until")
            {
                Description = "Fit the estimates up to this year, and predict the rest.",
                HelpName = "YEAR",
            }
        );
        Option<bool> resume = command.With(
            new Option<bool>("--resume") { Description = "Go on from the last round of a stopped calibration." }
        );
        Option<bool> force = command.WithForce();
        Option<bool> json = command.WithJson();
        command.SetAction(parsed =>
        {
            Action<string> log = Logs.Once(session.Error.WriteLine);
            Country[] countries = places.Countries(parsed);
            var data = new CountryData(places.Folder(parsed), log);
            data.Require(countries);
            string path = parsed.GetRequiredValue(output);
            string checkpoint = path + ".state";
            bool resumes = parsed.GetValue(resume) && File.Exists(checkpoint);
            if (File.Exists(checkpoint) && !resumes && !parsed.GetValue(force))
            {
                throw new InputException(
                    $"{checkpoint}: a stopped calibration left this. Pass --resume to go on, or --force to start again."
                );
            }
            using var fitsFile = new PendingFile(path, parsed.GetValue(force), []);
            using var viewsFile = new PendingFile(
                Path.ChangeExtension(path, null) + "-views.csv",
                parsed.GetValue(force),
                []
            );

            var views = new ViewSet(data);
            CalibrationReport.Warn(views, countries, data, log);
            session.Error.WriteLine($"reading {countries.Length} countries");
            string[] unfitted = parsed.GetValue(leftOut) ?? [];
            var calibration = new JointFit(
                countries,
                data,
                views,
                view => !unfitted.Contains(view.Source) && !(view.Year > parsed.GetValue(until)),
                new ParallelOptions
                {
                    MaxDegreeOfParallelism = Threads.Count(places.Threads(parsed)),
                    CancellationToken = session.Cancellation,
                }
            );
            CalibrationState state = Rounds(session, calibration, checkpoint, resumes, countries.Length);

            session.Error.WriteLine("varying the natural history, and checking each fit at its tolerance");
            (FitSet fits, CalibratedCountry[] done) = Finish(session, calibration, state, countries.Length);
            fitsFile.Stream.Write(Encoding.UTF8.GetBytes(fits.ToText()));
            var report = new CalibrationReport(done, state);
            report.WriteViews(viewsFile.Stream);
            viewsFile.Publish();
            fitsFile.Publish();
            File.Delete(checkpoint);
            report.Write(session, parsed.GetValue(json));
        });
        return command;
    }

    private static CalibrationState Rounds(
        Session session,
        JointFit calibration,
        string checkpoint,
        bool resumes,
        int countries
    )
    {
        CalibrationState? state = resumes ? CalibrationState.Read(checkpoint, calibration) : null;
        if (state is not null)
        {
            session.Error.WriteLine($"resuming after round {state.Round}");
        }
        using var clock = new ProgressMeter(session, 1);
        foreach ((CalibrationState next, int moved) in calibration.Run(state))
        {
            (state = next).Write(checkpoint);
            session.Error.WriteLine(
                $"round {next.Round} of at most {JointFit.MostRounds}: {moved} of {countries} countries moved, "
                    + $"{Amounts.Seconds(clock.Seconds)} so far"
            );
        }
        return state!;
    }

    private static (FitSet, CalibratedCountry[]) Finish(
        Session session,
        JointFit calibration,
        CalibrationState state,
        int countries
    )
    {
        using var meter = new ProgressMeter(session, countries, "countries");
        (Lock gate, long done) = (new(), 0);
        return calibration.Finish(state, () =>
        {
            lock (gate)
            {
                meter.Report(++done);
            }
        });
    }
}
