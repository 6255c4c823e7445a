using HepBGpu.Core;
using HepBGpu.Models.Binding;
using HepBGpu.Models.Expressions;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios;

/// <summary>Reads the part of [vaccination] that changes the model: whom a dose moves where, and the pulses.</summary>
internal static class VaccinationReader
{
    private const int MostPulses = 200;

    public static Overrides AddPulses(Section vaccination, ModelSyntax model, Overrides overrides)
    {
        vaccination.Allow(ScenarioKeys.Vaccination);
        IReadOnlyList<Setting> pulses = vaccination["pulses"]?.AsList() ?? [];
        if (pulses.Count > MostPulses)
        {
            throw pulses[MostPulses]
                .Error($"a scenario may have at most {MostPulses} pulses", "Write frequent vaccination as a rate.");
        }
        List<FlowSyntax> flows = [];
        foreach (Section pulse in pulses.Select(pulse => pulse.AsSection().Allow("age", "weeks", "time", "coverage")))
        {
            Setting[] moments = [.. pulse.Settings.Where(setting => setting.Key != "coverage")];
            Setting moment = moments is [Setting only]
                ? only
                : throw pulse.Location.Error(
                    "a pulse needs one of 'age', 'weeks' and 'time'",
                    "For example { age = 5, coverage = 0.8 }. "
                        + "A campaign picks its ages in the coverage: \"if(a < 15, 0.8, 0)\"."
                );
            Phrase when =
                moment.Key == "weeks"
                    ? new CallPhrase("/", [moment.AsPhrase(), new NumberPhrase(52, moment.Location)], moment.Location)
                    : moment.AsPhrase();
            Phrase coverage = pulse.Require("coverage", "0.8").AsPhrase();
            flows.AddRange(
                Dose(vaccination, model, moment.Key == "time" ? FlowTiming.Time : FlowTiming.Age, when, coverage)
                    .Select(flow =>
                        flow with
                        {
                            Doses = model.Strata.Expand(coverage, model.Strata.Each(flow.From).First().Levels),
                        }
                    )
            );
        }
        string[] priced = ["cost", "efficacy"];
        return overrides with
        {
            Flows = flows,
            UsedElsewhere =
            [
                .. flows.SelectMany(flow => flow.Rate.Names().Concat(flow.When!.Names())),
                .. priced.SelectMany(key => vaccination[key]?.AsPhrase().Names() ?? []),
            ],
        };
    }

    /// <summary>The flows by which one dose protects its coverage times the efficacy.</summary>
    public static IEnumerable<FlowSyntax> Dose(
        Section vaccination,
        ModelSyntax model,
        FlowTiming timing,
        Phrase when,
        Phrase coverage
    )
    {
        Phrase share = vaccination["efficacy"] is Setting efficacy
            ? new CallPhrase("*", [coverage, efficacy.AsPhrase()], coverage.Location)
            : coverage;
        return Routes(vaccination, model)
            .Select(route =>
            {
                Levels levels = model.Strata.Each(route.From).First().Levels;
                return new FlowSyntax(FlowKind.Vaccinate, route.From, route.To, model.Strata.Expand(share, levels))
                {
                    Timing = timing,
                    When = when,
                };
            });
    }

    /// <summary>
    /// Letting the vaccinated leave is no safe default where a rate counts them, as a force of infection per head does.
    /// </summary>
    public static void RefuseUnstatedRoute(Section vaccination, ModelSyntax syntax, Model model)
    {
        Flow[] unrouted =
        [
            .. model.Flows.Where(dose =>
                dose is { Kind: FlowKind.Vaccinate, To: null }
                && !syntax.Flows.Any(own => own.Kind == FlowKind.Vaccinate && own.From.Name == dose.From.Name)
            ),
        ];
        if (unrouted.Length == 0 || vaccination["to"] is not null)
        {
            return;
        }
        HashSet<Expr> counted = [.. Expr.Walk(model.Flows.Select(flow => flow.Rate))];
        Flow? leaving = Array.Find(unrouted, dose => counted.Contains(dose.From.Symbol));
        if (leaving is not null)
        {
            throw vaccination.Location.Error(
                $"the model does not say where the vaccinated go, and its rates depend on {leaving.From.Name}",
                "Name their compartment under [vaccination], such as to = \"R\". "
                    + "With to = \"out\" they leave the population."
            );
        }
    }

    /// <summary>A model that counts doses misses pulses from compartments that it does not expect.</summary>
    public static void WarnOfUncountedDoses(Study study)
    {
        (IReadOnlyList<FlowSyntax> pulses, IReadOnlyCollection<string> counted) = (
            study.Overrides.Flows,
            study.Model.DosesCounted
        );
        if (pulses.Count > 0 && counted.Count > 0 && !pulses.Any(pulse => counted.Contains(pulse.From.Name)))
        {
            study.Warn(
                Location.Printable(
                    $"{pulses[0].From.Location}: the doses of the pulses from {pulses[0].From.Name} are not counted, "
                        + $"since the model counts only those of {string.Join(", ", counted)}. "
                        + $"Count them with doses({pulses[0].From.Name}), in the model or under [output.define]."
                )
            );
        }
    }

    /// <summary>
    /// As the scenario says, or as the model's own vaccinations go. Without those, the vaccinated leave the model.
    /// </summary>
    private static IEnumerable<(NamePhrase From, NamePhrase? To)> Routes(Section vaccination, ModelSyntax model)
    {
        NamePhrase NameOf(Setting setting) => new(setting.AsText(), setting.Location);
        FlowKind kind = model.Flows.Any(flow => flow.Kind == FlowKind.Vaccinate) ? FlowKind.Vaccinate : FlowKind.Infect;
        List<FlowSyntax> own = [.. model.Flows.Where(flow => flow.Kind == kind)];
        NamePhrase[] sources = vaccination["from"] is Setting from
            ? [.. from.AsList().SelectMany(name => model.Strata.Each(NameOf(name))).Select(one => one.Name)]
            : [.. own.Select(flow => flow.From)];
        if (sources.Length == 0)
        {
            throw vaccination.Location.Error(
                "the model marks no vaccination or infection, so it does not say whom a dose reaches",
                "Add from = \"S\" and to = \"V\" under [vaccination]."
            );
        }
        return sources.DistinctBy(source => source.Name).Select(source => (source, TargetOf(source)));

        NamePhrase? TargetOf(NamePhrase source)
        {
            if (vaccination["to"] is not Setting to)
            {
                return own.Find(flow => kind == FlowKind.Vaccinate && flow.From.Name == source.Name)?.To;
            }
            return to.AsText() == "out"
                ? null
                : model.Strata.Resolve(NameOf(to), model.Strata.Each(source).First().Levels);
        }
    }
}
