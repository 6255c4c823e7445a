using System.Numerics;
using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;

namespace HepBGpu.Scenarios.Sweeps;

/// <summary>Reads [sweep].</summary>
internal static class SweepReader
{
    private const long LargestExactSeed = 1L << 53;

    /// <param name="sweep">The table.</param>
    /// <param name="files">Where a table of members is looked up.</param>
    /// <param name="known">The names that a table's columns may mean.</param>
    public static Design Read(Section sweep, InputFiles files, string[] known)
    {
        string kind = sweep
            .Allow(ScenarioKeys.Sweep)
            .Require("design", "\"sobol\"")
            .AsChoice("grid", "sobol", "lhs", "random", "saltelli", "table");
        string[] foreign = kind == "table" ? ["parameters"] : ["file", "columns", "decimal"];
        if (sweep.Settings.FirstOrDefault(setting => foreign.Contains(setting.Key)) is Setting stray)
        {
            throw stray.Name.Location.Error(
                $"'{stray.Key}' has no meaning for the design '{kind}'",
                "Remove it, or change the design."
            );
        }

        Design design = kind == "table" ? TableDesign.Read(sweep, files, known) : Generate(sweep, kind);
        return sweep["members"] is not Setting members || members.AsWhole(1, Limits.Members) == design.Count
            ? design
            : throw members.Error(
                $"this {kind} has {design.Count} members",
                "Remove 'members', or make the two agree."
            );
    }

    /// <summary>A sweep's distributions and seed, laid out for Sobol indices in place of its own design.</summary>
    public static SaltelliDesign Saltelli(Section sweep, long samples)
    {
        Setting[] settings = [.. sweep.Child("parameters").Settings];
        return new SaltelliDesign(
            Array.ConvertAll(settings, setting => setting.Name),
            samples,
            Array.ConvertAll(settings, setting => Marginal.Read(setting).Quantile),
            Seed(sweep)
        );
    }

    private static ulong Seed(Section sweep) =>
        (ulong)(sweep["seed"]?.AsWhole(-LargestExactSeed, LargestExactSeed) ?? 1);

    private static Design Generate(Section sweep, string kind)
    {
        Setting[] settings = [.. sweep.Child("parameters").Settings];
        if (settings.Length is 0 or > Limits.SweptParameters)
        {
            throw sweep.Location.Error(
                $"a sweep varies from 1 to {Limits.SweptParameters} parameters, not {settings.Length}",
                "List them under [sweep.parameters], as in beta = { min = 0.1, max = 0.6 }."
            );
        }
        NamePhrase[] names = Array.ConvertAll(settings, setting => setting.Name);
        Marginal[] marginals = Array.ConvertAll(settings, Marginal.Read);
        if (kind == "grid")
        {
            return Combine(sweep, names, marginals);
        }

        long count = sweep.Require("members", "1024").AsWhole(1, Limits.Members);
        if (kind == "saltelli")
        {
            int group = SaltelliDesign.GroupSize(names.Length);
            return count % group == 0
                ? Saltelli(sweep, count / group)
                : throw sweep["members"]!.Error(
                    $"with {names.Length} parameters, this design takes {group} members for each sample",
                    $"Use a multiple of {group}, best a power of two times it, "
                        + $"such as {group * (long)BitOperations.RoundUpToPowerOf2((ulong)(count / group + 1))}."
                );
        }
        ulong seed = Seed(sweep);
        return new SampledDesign(
            names,
            count,
            Array.ConvertAll(marginals, marginal => marginal.Quantile),
            kind switch
            {
                "sobol" => new Sobol(names.Length, seed).Point,
                "lhs" => UnitCube.Latin(seed, count),
                _ => UnitCube.Random(seed),
            }
        );
    }

    /// <summary>Ranges without a count share what is left of <c>members</c> equally.</summary>
    private static GridDesign Combine(Section sweep, NamePhrase[] names, Marginal[] marginals)
    {
        double counted = marginals.Aggregate(1.0, (product, marginal) => product * (marginal.Count ?? 1));
        if (counted > Limits.Members)
        {
            throw sweep.Location.Error(
                $"this grid has more than {Limits.Members} members",
                "Use fewer levels, or design = \"sobol\"."
            );
        }
        int open = marginals.Count(marginal => marginal.Count is null);
        long? members = sweep["members"]?.AsWhole(1, Limits.Members);
        long each = open == 0 || members is null ? 1 : (long)Math.Round(Math.Pow(members.Value / counted, 1.0 / open));
        if (open > 0 && counted * Math.Pow(each, open) != members)
        {
            NamePhrase name = names[Array.FindIndex(marginals, marginal => marginal.Count is null)];
            throw name.Location.Error(
                $"a grid must know how many values '{name.Name}' takes",
                "Add a count, as in { min = 0.1, max = 0.6, count = 6 }."
            );
        }
        return new GridDesign(
            names,
            Array.ConvertAll(marginals, (long, Func<long, double>) (marginal) =>
                (marginal.Count ?? each, level => marginal.Level(level, marginal.Count ?? each))
            )
        );
    }
}
