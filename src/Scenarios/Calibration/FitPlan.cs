using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Reading;
using HepBGpu.Scenarios.Sweeps;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Files;
using HepBGpu.Tables.Layouts;
using MathNet.Numerics.Distributions;

namespace HepBGpu.Scenarios.Calibration;

/// <summary>Values for the fitted parameters, and the spreads of the likelihood that go with them.</summary>
internal sealed record Draw(double[] Parameters, double Overdispersion, double StudySd = 0);

/// <summary>Reads [fit]; docs/fit.md is the reference.</summary>
internal sealed class FitPlan
{
    /// <summary>The last column of a posterior.</summary>
    public const string LogLikelihoodColumn = MemberTable.FitPrefix + "log_likelihood";
    public const string ConvergedColumn = MemberTable.ConvergedColumn;

    /// <summary>How far into its tails a prior is followed.</summary>
    public const double SmallestShare = 1e-12;

    private const int MostDraws = 100_000;
    private const int MostPriors = 64;
    private const int MostParticles = 100_000;
    private const int MostSurveys = 50;
    private const double MostOverdispersion = 0.99;
    private const double MostStudySd = 10;
    private const long LargestExactSeed = 1L << 53;
    private const string SurveyExample = """
        Add a table like this, with your file's columns and the model's names. docs/fit.md has every key.
          [fit.surveys.mine]
          file = "survey.csv"
          year = "year"              # a column, or one number
          age = "age_group"          # a column of groups such as 5-9
          positives = "positive"
          size = "tested"
          numerator = "C"            # who tests positive
          denominator = "S + C"      # who could be tested
        """;

    private readonly Marginal[] priors;
    private readonly Copula copula;
    private readonly Spread overdispersion;
    private readonly Spread studySd;
    private readonly Spread[] fitted;

    private readonly Section section;

    public FitPlan(Study study)
    {
        section = study
            .Root.Require("fit", "{ priors = { … }, surveys = { … } }. docs/fit.md describes them")
            .AsSection()
            .Allow(
                "priors",
                "correlation",
                "surveys",
                "years",
                "likelihood",
                "overdispersion",
                "study_sd",
                "particles",
                "moves",
                "seed",
                "age_every"
            );
        Setting[] named = Listed("priors", MostPriors, "beta = { min = 0.1, max = 0.6 }");
        Names = Array.ConvertAll(named, prior => prior.Name);
        priors = Array.ConvertAll(named, Marginal.Read);
        copula = new Copula(section["correlation"], Array.ConvertAll(named, prior => prior.Key));
        if (!section.Child("surveys").Settings.Any())
        {
            throw new InputException($"{Location}: [fit] has priors, but no survey to fit them to.\n{SurveyExample}");
        }

        Setting? spread = section["overdispersion"];
        Setting? likelihood = section["likelihood"];
        if (
            likelihood is not null
            && likelihood.AsChoice("binomial", "beta-binomial") == "binomial" != (spread is null)
        )
        {
            throw likelihood.Error(
                "a beta-binomial likelihood has an 'overdispersion', and a binomial one has none",
                "For example overdispersion = 0.02, or { min = 0, max = 0.2 } to fit it."
            );
        }
        overdispersion = Spread.Read(
            section,
            "overdispersion",
            MostOverdispersion,
            "the overdispersion is a correlation"
        );
        studySd = Spread.Read(section, "study_sd", MostStudySd, "'study_sd' is a standard deviation of logits or logs");
        fitted = Array.FindAll([overdispersion, studySd], each => each.Prior is not null);

        Particles = (int)(
            section["particles"]?.AsWhole(8 * (Dimensions + 1), MostParticles) ?? Math.Max(512, 32 * Dimensions)
        );
        Moves = (int)(section["moves"]?.AsWhole(1, 1000) ?? 10);
        Seed = (ulong)(section["seed"]?.AsWhole(-LargestExactSeed, LargestExactSeed) ?? 1);
        var files = new InputFiles(study.Paths, study.Inputs) { Warn = study.Warn };
        Surveys = Array.ConvertAll(Listed("surveys", MostSurveys, "hbsag = { file = \"surveys.csv\", … }"), survey =>
            SurveyReader.Read(survey, section["years"], study.Grid, files)
        );
        RefuseIdleSpreads();
        Study = study with { Inputs = files.Read };
    }

    /// <summary>The scenario, with the surveys among its inputs.</summary>
    public Study Study { get; }

    public Location Location => section.Location;
    public NamePhrase[] Names { get; }
    public Survey[] Surveys { get; }
    public int Particles { get; }

    /// <summary>The most moves that a stage of the sampler makes; the last may make twice as many.</summary>
    public int Moves { get; }
    public ulong Seed { get; }
    public int Dimensions => priors.Length + fitted.Length;

    /// <summary>What a posterior calls the fitted values.</summary>
    public string[] Columns => [.. Names.Select(name => name.Name), .. fitted.Select(each => each.Column)];

    /// <summary>
    /// The sampler's points are standard normal under the prior, whatever that is; the quantile functions carry them
    /// over.
    /// </summary>
    public double[] ValuesAt(double[] point) =>
        [
            .. ScoresAt(point)
                .Select(
                    (normal, index) =>
                        (index < priors.Length ? priors[index] : fitted[index - priors.Length].Prior!).Quantile(
                            Math.Clamp(Normal.CDF(0, 1, normal), SmallestShare, 1 - SmallestShare)
                        )
                ),
        ];

    /// <summary>Where each value stands in its own prior, as a standard normal score.</summary>
    public double[] ScoresAt(double[] point) => copula.Correlate(point);

    /// <summary>From a value for each of <see cref="Columns"/>.</summary>
    public Draw DrawOf(double[] values) =>
        new(
            values[..priors.Length],
            overdispersion.Prior is null ? overdispersion.Fixed : values[priors.Length],
            studySd.Prior is null ? studySd.Fixed : values[^1]
        );

    /// <summary>
    /// The draws of a posterior that the command line names, and the paths of all the inputs with that file.
    /// </summary>
    public (Draw[] Draws, IEnumerable<string> InputPaths) ReadPosterior(string option, string path)
    {
        Setting file = TableInput.FromOption(option, path, Study.Paths);
        LocatedText[] named = Array.ConvertAll(Columns, column => new LocatedText(column, file.Location));
        var files = new InputFiles(Study.Paths, Study.Inputs) { Warn = Study.Warn };
        var table = new NamedTable(TableInput.Open(file, new Section("posterior", file.Location), files), named);
        int[] columns = Array.ConvertAll(named, table.Column);
        List<TableRow> rows = table.Rows();
        MemberTable.WarnIfUnconverged(table.File, table.Header.Main, rows[0]);
        Draw[] draws =
        [
            .. rows.Select(row =>
                DrawOf(
                    Array.ConvertAll(columns, column => table.Numbers.Read(row, column, table.Header.NameOf(column)))
                )
            ),
        ];
        table.Numbers.RefuseAmbiguity();
        if (draws.Length > MostDraws)
        {
            throw file.Error($"a posterior may have at most {MostDraws} rows", "Keep some of them.");
        }
        if (!Array.TrueForAll(draws, draw => draw.Overdispersion is >= 0 and < 1))
        {
            throw file.Error("an overdispersion in this posterior is not from 0 to below 1", "Check the file.");
        }
        if (!Array.TrueForAll(draws, draw => draw.StudySd is >= 0 and <= MostStudySd))
        {
            throw file.Error($"a {studySd.Column} in this posterior is not from 0 to {MostStudySd}", "Check the file.");
        }
        return (draws, files.Read.Select(input => input.Path));
    }

    /// <summary>
    /// The scenario's grid, cut short after some output intervals, and with profiles at the given outputs.
    /// </summary>
    public Grid GridUpTo(int intervals, int[] profiled)
    {
        Setting Made(string key, object value) => new(new NamePhrase(key, Location), value, Location);
        Grid whole = Study.Grid;
        double years = whole.Years * intervals / whole.Intervals;
        List<Setting> times =
        [
            .. profiled.Select(index => Made("profiles", Math.Min(whole.TimeOf(index), whole.Start + years))),
        ];
        Section output = new Section("output", Location).With(Made("every", whole.Every), Made("profiles", times));
        if (section["age_every"] is Setting spacing)
        {
            output = output.With(spacing);
        }
        return GridReader.Read(
            Study.Root.Child("grid").With(Made("years", years)),
            output,
            Study.Syntax,
            oneMember: false
        );
    }

    /// <summary>A key that is ignored would change a result silently.</summary>
    private void RefuseIdleSpreads()
    {
        Setting? grouping = section
            .Child("surveys")
            .Settings.Select(survey => survey.AsSection()["study"])
            .FirstOrDefault(study => study is not null);
        if (grouping is not null && section["study_sd"] is null)
        {
            throw grouping.Error(
                "effects by study need a 'study_sd' under [fit]",
                "For example study_sd = 0.3, or { min = 0, max = 1.5 } to fit it."
            );
        }
        if (grouping is null && section["study_sd"] is Setting idle && studySd.Fixed != 0)
        {
            throw idle.Error(
                "no survey says which study a row is from, so 'study_sd' would do nothing",
                "Name that column in a survey, as in study = \"village\", or set study_sd = 0."
            );
        }
        if (overdispersion.Fixed != 0 && Array.TrueForAll(Surveys, survey => survey.Rows[0].Estimate is not null))
        {
            throw section["overdispersion"]!.Error(
                "every survey has estimates and no counts, so 'overdispersion' would do nothing",
                "Remove it, or set it to 0. An estimate's scatter is its 'factor' or its interval."
            );
        }
    }

    private Setting[] Listed(string key, int most, string example) =>
        section.Child(key).Settings.ToArray() is { Length: > 0 } settings && settings.Length <= most
            ? settings
            : throw Location.Error(
                $"a fit needs from 1 to {most} {key}",
                $"List them under [fit.{key}], as in {example}."
            );
}
