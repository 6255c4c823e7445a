using HepBGpu.Core;

namespace HepBGpu.Models.Syntax;

/// <summary>A way to divide people, such as sex, and its levels.</summary>
internal sealed record Stratum(string Name, string[] Levels);

/// <summary>A level for each of some strata.</summary>
internal sealed class Levels : Dictionary<Stratum, string>
{
    public Levels With(IEnumerable<KeyValuePair<Stratum, string>> more)
    {
        Levels both = [];
        foreach ((Stratum stratum, string level) in this.Concat(more))
        {
            both[stratum] = level;
        }
        return both;
    }
}

/// <summary>
/// Writes out what is declared by strata: S by sex becomes S_female and S_male, and so does each statement about S.
/// </summary>
internal sealed class Strata
{
    private readonly List<Stratum> all = [];
    private readonly Dictionary<string, Stratum[]> divided = [];
    private readonly Dictionary<string, StrataMatrix> matrices = [];

    public IEnumerable<string> Names => divided.Keys;

    public void Add(NamePhrase name, List<NamePhrase> levels)
    {
        HashSet<string> taken = [.. all.SelectMany(stratum => stratum.Levels.Append(stratum.Name))];
        if (
            levels
                .Prepend(name)
                .FirstOrDefault(word =>
                    !taken.Add(word.Name) || (word != name && word.Name.Contains('_', StringComparison.Ordinal))
                )
            is NamePhrase unfit
        )
        {
            throw unfit.Location.Error(
                $"'{unfit.Name}' cannot name a stratum or a level",
                "Give each a name of its own. A level's name has no '_', which joins it to others."
            );
        }
        all.Add(new Stratum(name.Name, [.. levels.Select(level => level.Name)]));
    }

    /// <summary>Declares a name, and gives each name that it stands for.</summary>
    public IEnumerable<(NamePhrase Name, Levels Levels)> Divide(NamePhrase name, List<NamePhrase> by)
    {
        if (
            all.Exists(stratum => stratum.Name == name.Name || stratum.Levels.Contains(name.Name))
            || divided.ContainsKey(name.Name)
            || matrices.ContainsKey(name.Name)
        )
        {
            throw name.Location.Error($"'{name.Name}' is already declared", "Rename one of them.");
        }
        if (by.Count > 0)
        {
            divided[name.Name] = [.. by.Select(Find).Distinct().OrderBy(all.IndexOf)];
        }
        return Each(name);
    }

    public StrataMatrix AddMatrix(NamePhrase name, List<NamePhrase> over)
    {
        Divide(name, []);
        Stratum[] strata = [.. over.Select(Find).Distinct()];
        return matrices[name.Name] = new StrataMatrix(name, strata, Combinations(strata, name.Location));
    }

    public StrataMatrix? FindMatrix(string name) => matrices.GetValueOrDefault(name);

    /// <summary>Each full name that a name covers, with its levels.</summary>
    public IEnumerable<(NamePhrase Name, Levels Levels)> Each(NamePhrase name) =>
        Split(name.Name) is (string stem, Levels own)
            ? Combinations(divided[stem].Except(own.Keys), name.Location)
                .Select(open => own.With(open))
                .Select(levels => (Resolve(name, levels), levels))
            : [(name, [])];

    /// <summary>The full name, with the levels that it leaves open taken from the statement.</summary>
    public NamePhrase Resolve(NamePhrase name, Levels context)
    {
        if (Split(name.Name) is not (string stem, Levels own))
        {
            return name;
        }
        Levels levels = context.With(own);
        return name with
        {
            Name =
                stem
                + string.Concat(
                    divided[stem]
                        .Select(stratum => "_" + (levels.GetValueOrDefault(stratum) ?? throw Open(name, stratum)))
                ),
        };
    }

    public Phrase Expand(Phrase phrase, Levels context) =>
        all.Count == 0 && !HasSum(phrase)
            ? phrase
            : phrase switch
            {
                NamePhrase name when Owner(name.Name) is Stratum stratum => new NumberPhrase(
                    (context.GetValueOrDefault(stratum) ?? throw Open(name, stratum)) == name.Name ? 1 : 0,
                    name.Location
                ),
                NamePhrase name when FindMatrix(name.Name) is StrataMatrix matrix => throw name.Location.Error(
                    $"'{name.Name}' is a matrix over strata, which serves only as the first argument of mix(...)",
                    $"Name one entry, as in {matrix.EntryName(matrix.Groups[0], matrix.Groups[^1])}."
                ),
                NamePhrase name => Resolve(name, context),
                CallPhrase { Function: "mix", Arguments: [NamePhrase name, ..] } mix
                    when FindMatrix(name.Name) is StrataMatrix matrix => Mix(mix, matrix, context),
                CallPhrase { Function: "sum" } sum => Add(sum, context),
                CallPhrase call => new CallPhrase(
                    call.Function,
                    Array.ConvertAll(call.Arguments, argument => Expand(argument, context)),
                    call.Location
                ),
                TablePhrase table => table with
                {
                    Inputs = Array.ConvertAll(table.Inputs, input => Expand(input, context)),
                },
                _ => phrase,
            };

    /// <summary>How many strata a name leaves open.</summary>
    public int Openness(string name) => OpenIn(name).Count();

    private static bool HasSum(Phrase phrase) =>
        phrase is CallPhrase call && (call.Function == "sum" || Array.Exists(call.Arguments, HasSum));

    private static InputException Open(NamePhrase name, Stratum stratum) =>
        name.Location.Error(
            $"'{name.Name}' differs by {stratum.Name}, but what it is used for does not",
            stratum.Levels.Contains(name.Name)
                ? $"Declare that 'by {stratum.Name}'."
                : $"Add over the strata with sum(...), or name one level, as in {name.Name}_{stratum.Levels[0]}."
        );

    private static List<Levels> Combinations(IEnumerable<Stratum> strata, Location location) =>
        strata.Aggregate(new List<Levels> { new() }, (known, stratum) =>
            known.Count * stratum.Levels.Length <= Limits.Compartments
                ? [.. known.SelectMany(levels => stratum.Levels.Select(level => levels.With([new(stratum, level)])))]
                : throw location.Error(
                    $"this has more than {Limits.Compartments} combinations of strata",
                    "Use fewer strata or levels."
                )
        );

    private Phrase Add(CallPhrase sum, Levels context)
    {
        Stratum[] over =
            sum.Arguments.Length > 1
                ?
                [
                    .. sum
                        .Arguments.Skip(1)
                        .Select(argument => Find(argument as NamePhrase ?? new NamePhrase("", argument.Location)))
                        .Distinct(),
                ]
                : [.. OpenIn(sum.Arguments[0]).Distinct()];
        if (over.Length == 0)
        {
            throw sum.Location.Error("nothing in this sum differs by strata", "To add over age, use integral(...).");
        }
        Phrase[] terms =
        [
            .. Combinations(over, sum.Location).Select(levels => Expand(sum.Arguments[0], context.With(levels))),
        ];
        return terms.Aggregate((left, right) => new CallPhrase("+", [left, right], sum.Location));
    }

    /// <summary>One mix for each column of the row, with what it takes at that column's levels.</summary>
    private CallPhrase Mix(CallPhrase mix, StrataMatrix matrix, Levels context)
    {
        var name = (NamePhrase)mix.Arguments[0];
        if (Array.Find(matrix.Over, stratum => !context.ContainsKey(stratum)) is Stratum open)
        {
            throw name.Location.Error(
                $"mixing by '{name.Name}' differs by {open.Name}, but what it is used for does not",
                $"Declare that 'by {open.Name}'."
            );
        }
        return matrix
            .Groups.Select(other => new CallPhrase(
                "mix",
                [
                    name with
                    {
                        Name = matrix.EntryName(context, other),
                    },
                    .. mix.Arguments[1..].Select(argument => Expand(argument, context.With(other))),
                ],
                mix.Location
            ))
            .Aggregate((left, right) => new CallPhrase("+", [left, right], mix.Location));
    }

    private IEnumerable<Stratum> OpenIn(Phrase phrase) =>
        phrase switch
        {
            NamePhrase name => FindMatrix(name.Name)?.Over ?? OpenIn(name.Name),
            CallPhrase { Function: "sum" } sum => sum.Arguments.Length == 1
                ? []
                : OpenIn(sum.Arguments[0]).Where(stratum => !sum.Names().Contains(stratum.Name)),
            CallPhrase call => call.Arguments.SelectMany(OpenIn),
            _ => [],
        };

    private IEnumerable<Stratum> OpenIn(string name)
    {
        if (Owner(name) is Stratum owner)
        {
            return [owner];
        }
        return Split(name) is (string stem, Levels own) ? divided[stem].Except(own.Keys) : [];
    }

    private Stratum? Owner(string level) => all.Find(stratum => stratum.Levels.Contains(level));

    private Stratum Find(NamePhrase name) =>
        all.Find(stratum => stratum.Name == name.Name)
        ?? throw name.Location.Error(
            $"unknown stratum '{name.Name}'",
            all.Count == 0
                ? "Declare it first: strata sex = female, male"
                : Spelling.Suggest(name.Name, all.Select(stratum => stratum.Name))
        );

    /// <summary>The declared name at the start of a name, and the levels after it.</summary>
    private (string Stem, Levels Own)? Split(string name)
    {
        Levels own = [];
        while (!divided.ContainsKey(name))
        {
            int joint = name.LastIndexOf('_');
            if (
                joint < 0
                || Owner(name[(joint + 1)..]) is not Stratum stratum
                || !own.TryAdd(stratum, name[(joint + 1)..])
            )
            {
                return null;
            }
            name = name[..joint];
        }
        return own.Keys.All(divided[name].Contains) ? (name, own) : null;
    }
}
