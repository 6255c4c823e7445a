using HepBGpu.Analysis.Countries;

namespace HepBGpu;

/// <summary>
/// The analyses, named after the commands that call them. Each returns when it is done. Cancellation throws
/// <see cref="OperationCanceledException"/>. A <see cref="Scenario"/> serves one analysis at a time.
/// </summary>
public static class Hepb
{
    /// <summary>The ISO3 codes of all the countries that <see cref="Countries"/> can model.</summary>
    public static IReadOnlyList<string> CountryCodes =>
        field ??= [.. CountryScenario.Modelled.Select(country => country.Iso3)];

    /// <summary>
    /// Works out the reproduction numbers, the growth rate and every steady state of one member. Progress counts steps:
    /// the thresholds, the search and each state's stability, again for each finer expansion.
    /// </summary>
    /// <param name="scenario">Without a sweep, or with a sweep of one.</param>
    /// <param name="options">How much to work out, and for which year.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The scenario has several members, or no steady state.</exception>
    public static AnalyzeResult Analyze(
        Scenario scenario,
        AnalyzeOptions? options = null,
        CancellationToken cancellation = default
    ) => AnalyzeCall.One(scenario, options ?? new(), cancellation);

    /// <summary>
    /// Analyses every member into an HDF5 file, which appears whole or not at all. Progress counts members.
    /// </summary>
    /// <param name="scenario">The sweep.</param>
    /// <param name="path">The file to write.</param>
    /// <param name="options">How much to work out, and for which year.</param>
    /// <param name="cancellation">Stops the work and leaves no file.</param>
    /// <exception cref="InputException">The scenario is unfit, or the file exists or cannot be written.</exception>
    public static AnalyzeSummary AnalyzeSweep(
        Scenario scenario,
        string path,
        AnalyzeOptions? options = null,
        CancellationToken cancellation = default
    ) => AnalyzeCall.IntoFile(scenario, path, options ?? new(), cancellation);

    /// <summary>
    /// Follows every steady state over a range of one parameter. Progress counts the points that are tried, whose
    /// number is not known ahead, and then the cells of any map.
    /// </summary>
    /// <param name="scenario">Its sweep is not used.</param>
    /// <param name="parameter">The parameter to vary.</param>
    /// <param name="from">One end of its range.</param>
    /// <param name="to">The other end.</param>
    /// <param name="options">The year, and a second parameter for a map.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">A range is unfit, or has no steady state anywhere.</exception>
    public static BifurcateResult Bifurcate(
        Scenario scenario,
        string parameter,
        double from,
        double to,
        BifurcateOptions? options = null,
        CancellationToken cancellation = default
    ) => BifurcateCall.Run(scenario, parameter, from, to, options ?? new(), cancellation);

    /// <summary>
    /// Finds the best one or two ages to vaccinate at. Progress counts the schedules that are tried, whose number is
    /// not known ahead.
    /// </summary>
    /// <param name="scenario">With a target or a budget under [vaccination]. Its sweep is not used.</param>
    /// <param name="options">The year.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The scenario has no goal, no births or no steady state.</exception>
    public static VaccinateResult Vaccinate(
        Scenario scenario,
        VaccinateOptions? options = null,
        CancellationToken cancellation = default
    ) => VaccinateCall.Run(scenario, options ?? new(), cancellation);

    /// <summary>
    /// Measures each swept parameter's influence on one outcome. Progress counts members, of which each sample has two
    /// more than there are parameters.
    /// </summary>
    /// <param name="scenario">With a sweep.</param>
    /// <param name="outcome">A series, <c>r0</c> or <c>r_control</c>.</param>
    /// <param name="options">The year, the samples and the device.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">Nothing is swept, or the outcome or an option is unfit.</exception>
    /// <exception cref="DeviceException">The last of the named devices failed.</exception>
    public static SensitivityResult Sensitivity(
        Scenario scenario,
        string outcome,
        SensitivityOptions? options = null,
        CancellationToken cancellation = default
    ) => SensitivityCall.OfScenario(scenario, outcome, options ?? new(), cancellation);

    /// <summary>Measures each swept parameter's influence in a finished sweep. Nothing is solved.</summary>
    /// <param name="path">What <see cref="Sweep.Run"/> or <see cref="AnalyzeSweep"/> wrote.</param>
    /// <param name="outcome">One of its series or numbers.</param>
    /// <param name="options">The year.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The file cannot be read, or has no sweep or no such outcome.</exception>
    public static SensitivityResult SensitivityOfFile(
        string path,
        string outcome,
        SensitivityOptions? options = null,
        CancellationToken cancellation = default
    ) => SensitivityCall.OfFile(path, outcome, options ?? new(), cancellation);

    /// <summary>
    /// Calibrates the parameters under [fit.priors] to [fit.surveys]. Progress counts runs of the model, whose number
    /// is not known ahead.
    /// </summary>
    /// <param name="scenario">With [fit].</param>
    /// <param name="path">The CSV file to write: the posterior, as a table of members.</param>
    /// <param name="options">The device, overwriting and resuming.</param>
    /// <param name="cancellation">Stops the fit, which is kept for <see cref="FitOptions.Resume"/>.</param>
    /// <exception cref="InputException">[fit] has a fault, or the file or a checkpoint is in the way.</exception>
    /// <exception cref="DeviceException">The last of the named devices failed.</exception>
    public static FitResult Fit(
        Scenario scenario,
        string path,
        FitOptions? options = null,
        CancellationToken cancellation = default
    ) => FitCall.Run(scenario, path, options ?? new(), cancellation);

    /// <summary>Scores a posterior on the surveys that were held out of its fit. Progress counts draws.</summary>
    /// <param name="scenario">With [fit].</param>
    /// <param name="draws">The file that <see cref="Fit"/> wrote.</param>
    /// <param name="options">The rows and the device.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">No row is held out, the file is unfit, or every draw fails.</exception>
    /// <exception cref="DeviceException">The last of the named devices failed.</exception>
    public static PredictResult Predict(
        Scenario scenario,
        string draws,
        PredictOptions? options = null,
        CancellationToken cancellation = default
    ) => PredictCall.Run(scenario, draws, options ?? new(), cancellation);

    /// <summary>
    /// Sets policies against a baseline on the same members. Progress counts the members of all the scenarios.
    /// </summary>
    /// <param name="baseline">The scenario to compare with.</param>
    /// <param name="policies">One or more, with the baseline's sweep and times.</param>
    /// <param name="options">The draws, the years, the discount, the series and the device.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The scenarios cannot be compared, or an option is unfit.</exception>
    /// <exception cref="DeviceException">The last of the named devices failed.</exception>
    public static ComparisonResult Compare(
        Scenario baseline,
        IEnumerable<Scenario> policies,
        ComparisonOptions? options = null,
        CancellationToken cancellation = default
    ) => CompareCall.Run(baseline, policies, options ?? new(), cancellation);

    /// <summary>
    /// Projects countries from 1950 to 2100 and ranks their policies, a few at a time as they are asked for, and gives
    /// them in order. No file is written. Progress counts countries.
    /// </summary>
    /// <param name="countries">ISO3 codes or English names. One that is repeated counts once.</param>
    /// <param name="dataDirectory">The folder that <c>hepb data get</c> filled.</param>
    /// <param name="options">The draws, the fits and values of parameters.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">
    /// A name, the folder or an option is unfit. In the loop: a file or a setting has a fault, or a central run fails.
    /// </exception>
    /// <exception cref="DeviceException">The last of the named devices failed.</exception>
    public static IEnumerable<CountryResult> Countries(
        IEnumerable<string> countries,
        string dataDirectory,
        CountryOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(countries);
        return new CountryCall(CountryScenario.Find(countries), dataDirectory, options ?? new(), cancellation).Run();
    }
}
