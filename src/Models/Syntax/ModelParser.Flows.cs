using HepBGpu.Core;

namespace HepBGpu.Models.Syntax;

// The statements that move people: flow, infect and vaccinate.
internal sealed partial class ModelParser
{
    private void ParseFlows(FlowKind kind)
    {
        string mend = $"For example: {lexer.Previous.Text} S -> I at 0.1. A flow that leaves the model goes '-> out'.";
        List<NamePhrase> sources = ParseNames();
        lexer.Expect("->", mend);
        if (lexer.Current.Is("at"))
        {
            throw lexer.Current.Location.Error("the flow has no target", mend);
        }
        NamePhrase? target = lexer.Accept("out") ? null : ParseName();
        lexer.Expect("at", mend);
        FlowTiming timing = ParseTiming();
        Phrase? when =
            timing is not (FlowTiming.Always or FlowTiming.Birth) && !lexer.Current.Is("*") && !lexer.Current.Is("/")
                ? phrases.Parse()
                : null;
        if (timing != FlowTiming.Always)
        {
            lexer.Expect(
                "share",
                "For example 'at birth share 0.9', 'at age 5 share 0.9', 'at tau 5 share 0.9' or "
                    + "'at time 2030 share 0.9'. In a rate, age is 'a' and time is 't'."
            );
        }
        Phrase rate = phrases.Parse();
        bool restart = timing != FlowTiming.Birth && lexer.Accept("restart");
        Phrase? spread = timing != FlowTiming.Birth && !restart && lexer.Accept("spread") ? phrases.Parse() : null;
        Phrase? doses = lexer.Current.Is("doses") ? ParseDoses(kind, timing) : null;
        var flow = new FlowSyntax(kind, sources[0], target, rate)
        {
            Timing = timing,
            Restart = restart,
            Name = lexer.Accept("as") ? ParseName() : null,
        };

        writeOut.Add(() =>
            flows.AddRange(
                sources
                    .SelectMany(strata.Each)
                    .Select(source =>
                        flow with
                        {
                            From = source.Name,
                            To = target is null ? null : strata.Resolve(target, source.Levels),
                            Rate = strata.Expand(rate, source.Levels),
                            When = when is null ? null : strata.Expand(when, source.Levels),
                            Spread = spread is null ? null : strata.Expand(spread, source.Levels),
                            Doses = doses is null ? null : strata.Expand(doses, source.Levels),
                        }
                    )
            )
        );
    }

    private Phrase ParseDoses(FlowKind kind, FlowTiming timing)
    {
        Location word = lexer.Take().Location;
        if (kind != FlowKind.Vaccinate)
        {
            throw word.Error("only a vaccination uses doses", "Start the line with 'vaccinate'.");
        }
        return timing != FlowTiming.Birth
            ? phrases.Parse()
            : throw word.Error(
                "doses at birth are not counted by age",
                "Count them from the births, as in: output given = coverage * births"
            );
    }

    private FlowTiming ParseTiming()
    {
        if (lexer.Accept("birth"))
        {
            return FlowTiming.Birth;
        }
        if (lexer.Accept("age"))
        {
            return FlowTiming.Age;
        }

        // A rate may start with tau too, but then no operand follows it.
        if (lexer.Current.Is("tau") && StartsOperand(lexer.Next))
        {
            lexer.Take();
            return FlowTiming.Tau;
        }
        return lexer.Accept("time") ? FlowTiming.Time : FlowTiming.Always;
    }

    private static bool StartsOperand(Token token) =>
        token.Kind == TokenKind.Name
            ? token.Text is not ("and" or "or" or "per" or "restart" or "spread" or "as")
            : token.Kind == TokenKind.Number || token.Is("(");

    private void NameFlows()
    {
        foreach (
            IGrouping<string, FlowSyntax> named in flows
                .Where(flow => flow.Name is not null)
                .GroupBy(flow => flow.Name!.Name)
        )
        {
            NamePhrase name = named.First().Name!;
            definitions.Add(
                new Definition(
                    DefinitionKind.Let,
                    name,
                    new FluxPhrase([.. named], name.Location),
                    new Label("1/year", "")
                )
            );
        }
    }
}
