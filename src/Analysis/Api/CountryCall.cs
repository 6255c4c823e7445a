using HepBGpu.Analysis;
using HepBGpu.Analysis.Countries;
using HepBGpu.Analysis.Projections;
using HepBGpu.Scenarios;

namespace HepBGpu;

/// <summary>A country's scenario, written and read.</summary>
internal sealed record CountrySetup(
    Country Country,
    CountryFit Fit,
    CountryScenario Scenario,
    string Text,
    Study Study
);

/// <summary>
/// The work of <see cref="Hepb.Countries"/>, in steps between which the command writes its files. Safe to share
/// between threads.
/// </summary>
internal sealed class CountryCall
{
    private readonly Country[] countries;
    private readonly CountryOptions options;
    private readonly Transcript transcript;
    private readonly CancellationToken cancellation;
    private readonly int atOnce;

    /// <summary>Refuses all that it can before any work is done.</summary>
    /// <param name="countries">Whom to project.</param>
    /// <param name="folder">The public files.</param>
    /// <param name="options">What was asked.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="further">Other files that the folder must have.</param>
    public CountryCall(
        Country[] countries,
        string folder,
        CountryOptions options,
        CancellationToken cancellation,
        params string[] further
    )
    {
        ArgumentNullException.ThrowIfNull(folder);
        (this.countries, this.options, this.cancellation) = (countries, options, cancellation);
        transcript = new Transcript(options);
        Log = Logs.Once(transcript.Say);
        if (countries.Length == 0)
        {
            throw new InputException("Name some countries, as in GMB or Senegal.");
        }
        if (options.Draws is < 0 or > CountryDraws.Most)
        {
            throw new InputException($"--draws {options.Draws}: use up to {CountryDraws.Most}; 200 is usual.");
        }
        Data = new CountryData(folder, Log);
        Data.Require(countries, further);
        Fits = options.Fits is string path ? FitSet.Read(path) : FitSet.Shipped;

        // Threads go to countries first, and what is left of them to each one's draws.
        int threads = Threads.Count(options.Threads);
        string where = options.Draws > 0 ? options.Device ?? "cpu" : "cpu";
        atOnce = where == "cpu" ? Math.Min(threads, countries.Length) : 1;
        Runs = new RunOptions
        {
            Device = where,
            Threads = threads / atOnce,
            Log = Log,
        };
        Draws = new CountryDraws(Fits, Data, options.Draws, options.Seed);
        Settings = [.. options.Settings.Select(setting => UserSetting.Parse(setting, isDrawn: options.Draws > 0))];
    }

    /// <summary>Says each thing once.</summary>
    public Action<string> Log { get; }
    public CountryData Data { get; }
    public FitSet Fits { get; }
    public CountryDraws Draws { get; }
    public UserSetting[] Settings { get; }

    /// <summary>Where draws run.</summary>
    public RunOptions Runs { get; }

    /// <summary>Every step, with no files.</summary>
    public IEnumerable<CountryResult> Run()
    {
        Announce();
        string data = Path.GetFullPath(Data.Folder).Replace('\\', '/');
        CountryResult Steps(Country country)
        {
            CountrySetup setup = Prepare(country, $"{country.Iso3}.toml", data);
            return Rank(setup, Project(setup, results: null));
        }
        return Each(Steps, result => result);
    }

    /// <summary>Begins, by saying what is ignored and what stands in for what is missing.</summary>
    public void Announce()
    {
        options.Watcher?.Counting(countries.Length);
        if (options.Device is string named && named != Runs.Device)
        {
            Log("warning: --device is for --draws; central estimates run on the CPU.");
        }
        StandIns.Announce(countries, Fits, Draws, Log);
    }

    /// <summary>Works on a few countries at once, and gives their results in order.</summary>
    /// <param name="work">The steps for one country.</param>
    /// <param name="resultOf">Finds the result in what that gives.</param>
    public IEnumerable<T> Each<T>(Func<Country, T> work, Func<T, CountryResult> resultOf)
    {
        long done = 0;
        foreach (T made in Threads.InOrder(countries, atOnce, work))
        {
            cancellation.ThrowIfCancellationRequested();
            if (resultOf(made) is { FailedDraws: > 0 } result)
            {
                transcript.Doubt(
                    $"{result.FailedDraws} of {Draws.Count} draws of {result.Name} failed, and are left out."
                );
            }
            transcript.Report(++done);
            yield return made;
        }
    }

    /// <param name="country">Whose.</param>
    /// <param name="path">Where its scenario is, or is taken to be.</param>
    /// <param name="wayToData">The data folder, as seen from there.</param>
    public CountrySetup Prepare(Country country, string path, string wayToData)
    {
        cancellation.ThrowIfCancellationRequested();
        CountryFit fit = Fits.FitOf(country);
        var scenario = new CountryScenario(country, Data);
        string text = scenario.Text(fit, wayToData, Settings);
        return new CountrySetup(country, fit, scenario, text, Data.Read(path, text));
    }

    /// <summary>The central estimate, with its file of results if a stream is given.</summary>
    public Projection Project(CountrySetup setup, Stream? results)
    {
        cancellation.ThrowIfCancellationRequested();
        return new Projection(setup.Study, results, cancellation);
    }

    /// <summary>Runs the policies, at the centre and for each draw.</summary>
    public CountryResult Rank(CountrySetup setup, Projection central)
    {
        double[][] draws = Draws.Of(setup.Country, setup.Fit);
        Outlook outlook = PolicyRuns.Run(setup.Study, central, draws, Runs, cancellation);
        return new CountryResult(setup, central, draws, outlook, transcript);
    }
}
