using HepBGpu.Analysis.Countries;
using HepBGpu.Host.Batches;
using HepBGpu.Scenarios;

namespace HepBGpu.Analysis.Projections;

/// <summary>A country's central estimate, solved to its tolerance, by year and completed age.</summary>
internal sealed class Projection
{
    /// <summary>Each column of the table by age, and the series that it adds up to.</summary>
    public static readonly OrderedDictionary<string, string> Columns = new()
    {
        ["people"] = "population",
        ["hbsag"] = "hbsag_positive",
        ["deaths"] = "deaths",
        ["hbeag"] = "hbeag_positive",
        ["cirrhosis"] = "with_cirrhosis",
        ["new_cancers"] = "new_cancers",
        ["cirrhosis_deaths"] = "cirrhosis_deaths",
        ["cancer_deaths"] = "cancer_deaths",
        ["yll"] = "years_of_life_lost",
        ["dalys"] = "dalys",
    };

    private static readonly List<string> Summed = [.. Columns.Values];

    private readonly double[][][] table;

    /// <param name="study">The country's scenario.</param>
    /// <param name="results">Given the scenario's own file of results, if that is wanted.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Projection(Study study, Stream? results, CancellationToken cancellation)
    {
        var byAge = new AgeTable(study, [.. Summed]);
        var finer = new Scenario(byAge.Study);
        using var simulator = new Simulator(finer, new RunOptions { Device = "cpu", Threads = 1 }, cancellation);
        MemberResult member = simulator.Solve(1).Single();
        if (member.Status != MemberStatus.Ok)
        {
            throw new InputException(
                $"{study.Source.Name}: the run failed: {FailureCause.Of(study, member.Status, 0, cancellation)}"
            );
        }
        if (results is not null)
        {
            new ThinnedFile(study, finer, member).Write(results, simulator.Device);
        }
        (table, ErrorEstimate) = (byAge.Read(member), member.ErrorEstimate);
    }

    /// <summary>Of the scenario's series, as a share of their peaks.</summary>
    public double ErrorEstimate { get; }

    public static IEnumerable<int> Years =>
        Enumerable.Range(CountryScenario.Start, CountryScenario.End - CountryScenario.Start + 1);

    public int Ages => table[0][0].Length;

    /// <summary>By completed age: people at mid-year, or events during the year.</summary>
    public double[] this[string column, int year] => table[Columns.IndexOf(column)][year - CountryScenario.Start];

    /// <summary>A column added up over the years that a birth cohort lives within the run.</summary>
    public double OfCohort(string column, int born) =>
        Years.Where(year => year >= born && year - born < Ages).Sum(year => this[column, year][year - born]);

    public (double Source, double Model) Compare(View view) =>
        view.Compare(series => table[Summed.IndexOf(View.Series[series])][view.Year - CountryScenario.Start]);
}
