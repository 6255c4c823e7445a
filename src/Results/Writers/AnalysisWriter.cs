using HepBGpu.Core;
using HepBGpu.Results.Hdf5;

namespace HepBGpu.Results.Writers;

/// <summary>Lays out the file of an analysed sweep, and streams members into it.</summary>
internal sealed class AnalysisWriter : IDisposable
{
    /// <summary>The endemic states that are kept for a member. Any more are counted only.</summary>
    public const int KeptStates = 4;

    private const string State = "state";

    private static readonly Quantity Growth = new(
        "population_growth",
        new Label("1/year", "growth of the population without disease")
    );
    private static readonly Quantity Search = new(
        "search",
        new Label("1", "for endemic states: 0 complete, 1 from guesses, 2 incomplete, 3 not made")
    );

    private readonly Hdf5Writer file = new();
    private readonly List<Action<long, AnalysisRow[]>> columns = [];
    private readonly HashSet<string> taken =
    [
        DatasetNames.Member,
        State,
        DatasetNames.Age,
        DatasetNames.Tau,
        DatasetNames.Status,
    ];
    private readonly FileSchema schema;

    /// <param name="schema">What the file holds.</param>
    /// <param name="hasThresholds">Whether it has r_control and the growth rate, besides r0.</param>
    /// <param name="hasStates">Whether it has the endemic states.</param>
    /// <param name="year">When the rates were frozen, if they were.</param>
    /// <param name="stream">Where to write.</param>
    public AnalysisWriter(FileSchema schema, bool hasThresholds, bool hasStates, double? year, Stream stream)
    {
        this.schema = schema;
        file.DescribeOrigin(schema.Provenance);
        file.Describe(AttributeNames.Device, "cpu");
        file.Describe("content", "analysis");
        if (year is double frozen)
        {
            file.Describe("frozen_at", frozen);
        }
        file.DeclareMembers(schema.Members);
        file.DeclareStatus();
        columns.Add(
            (first, batch) =>
                file.Write<long>(
                    DatasetNames.Member,
                    first,
                    Enumerable.Range(0, batch.Length).Select(member => first + member).ToArray()
                )
        );
        columns.Add(
            (first, batch) =>
                file.Write<int>(DatasetNames.Status, first, Array.ConvertAll(batch, member => (int)member.Status))
        );
        foreach ((int index, Quantity parameter) in schema.Parameters.Index())
        {
            Add(parameter.Name, parameter.Label, [], 1, member => [member.Swept[index]]);
        }

        AddFigure(
            DatasetNames.ErrorEstimate,
            "1",
            "largest change of a figure on the last halving of its mesh, as a share of it",
            member => member.ErrorEstimate
        );
        AddFigure("r0", "1", "reproduction number without vaccination", member => member.R0);
        if (hasThresholds)
        {
            AddFigure("r_control", "1", "reproduction number with vaccination", member => member.RControl);
            AddFigure("growth_rate", "1/year", "initial growth rate", member => member.GrowthRate);
        }
        Action coordinates = hasStates ? DeclareStates() : () => { };

        // A model may have a parameter or series of one of these names, which then keeps it.
        if (!taken.Contains(Growth.Name))
        {
            Add(Growth.Name, Growth.Label, [], 1, member => [member.PopulationGrowth]);
        }
        if (hasStates && !taken.Contains(Search.Name))
        {
            Add(Search.Name, Search.Label, [], 1, member => [member.Search]);
        }
        if (hasStates && !taken.Contains("stability_is_certain"))
        {
            AddByState("stability_is_certain", new Label("1", "1 if it is, 0 if not"), [], 1, state =>
                [state.IsCertain ? 1 : 0]
            );
        }
        file.Begin(stream);
        coordinates();
    }

    /// <summary>Whether a figure is one that the analysis adds, and not a swept parameter of that name.</summary>
    public static bool IsAdded(ResultArray array) =>
        new Quantity(array.Name, array.Label) is var one && (one == Growth || one == Search);

    public void Write(long first, AnalysisRow[] batch) => columns.ForEach(write => write(first, batch));

    public void Dispose() => file.Dispose();

    private Action DeclareStates()
    {
        file.AddDimension<long>(State, KeptStates, new Label("1", "number of the endemic state, by rising infection"));
        AddFigure("endemic_states", "1", "how many endemic states there are", member =>
            member.Endemic?.Count ?? double.NaN
        );
        AddByState("stable", new Label("1", "1 if the state is stable, 0 if not"), [], 1, state =>
            [state.IsStable ? 1 : 0]
        );
        foreach ((int index, Quantity series) in schema.Series.Index())
        {
            AddByState(series.Name, series.Label, [], 1, state => [state.Series(index)]);
        }

        (double[] ages, string[] axes) = (schema.Ages, [.. schema.ProfileDimensions]);
        Array.ForEach(axes, axis =>
            file.AddDimension<double>(axis, ages.Length, new Label("year", Declarations.Meaning(axis)))
        );
        foreach ((int index, Quantity compartment) in schema.Profiles.Index())
        {
            AddByState(
                DatasetNames.Profile(compartment.Name),
                compartment.Label,
                [compartment.Dimension],
                ages.Length,
                state => state.Profile(index)
            );
        }
        return () =>
        {
            file.Write<long>(State, 0, Enumerable.Range(1, KeptStates).Select(state => (long)state).ToArray());
            Array.ForEach(axes, axis => file.Write<double>(axis, 0, axis == DatasetNames.Tau ? schema.Taus : ages));
        };
    }

    private void AddFigure(string name, string unit, string description, Func<AnalysisRow, double> value) =>
        Add(name, new Label(unit, description), [], 1, member => [value(member)]);

    private void AddByState(
        string name,
        Label label,
        string[] more,
        int length,
        Func<AnalysisRow.State, IEnumerable<double>> values
    ) =>
        Add(name, label, [State, .. more], KeptStates * length, member =>
            member.Endemic?.Take(KeptStates).SelectMany(values) ?? []
        );

    /// <summary>A row that is too short is filled with NaN.</summary>
    private void Add(string name, Label label, string[] more, int length, Func<AnalysisRow, IEnumerable<double>> row)
    {
        if (!taken.Add(name))
        {
            throw new InputException(
                $"{schema.Provenance.ScenarioName}: the file of an analysis has a dataset '{name}' of its own. "
                    + "Give the parameter or series another name."
            );
        }
        file.AddArray<double>(name, label, [DatasetNames.Member, .. more]);
        columns.Add(
            (first, batch) =>
                file.Write<double>(
                    name,
                    first,
                    batch
                        .SelectMany(member => row(member).Concat(Enumerable.Repeat(double.NaN, length)).Take(length))
                        .ToArray()
                )
        );
    }
}
