namespace HepBGpu.Tests.Scenarios;

/// <summary>Bad input is named, with its place and its mend, before any work starts.</summary>
public sealed class ErrorTests : IDisposable
{
    private const string Sweep = "[sweep]\ndesign = \"sobol\"\nmembers = 64\n[sweep.parameters]\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("[parameters]\ngama1 = 3", "s.toml:3:1", "Did you mean 'gamma1'?")]
    [InlineData("[parameters]\nbeta = \"0.3 * exq(a)\"", "s.toml:3:15", "Did you mean 'exp'?")]
    [InlineData("[parameters]\nbeta = \"0.3 * (a\"", "s.toml:3:15", "never closed")]
    [InlineData("[parameters]\nbeta = 0.3 * a", "s.toml:3:", "double quotes")]
    [InlineData("[parameters]\nb = 0,3", "s.toml:3:", "with a point")]
    [InlineData("[parameters]\nb = 1\nb = 2", "s.toml:4:1", "already set, on line 3")]
    [InlineData("[parameters]\nb = \"psi\"\npsi = \"2 * b\"", "b -> psi -> b", "Define one")]
    [InlineData("[parameters]\nsigma = -6", "s.toml:3:9", "'sigma' is negative")]
    [InlineData("[parameters]\npsi = \"0.1 - a / 100\"", "'psi' is negative", "at a = 80")]
    [InlineData("[parameters]\npsi = \"if(t > 50 and t < 50.001, -1, 0)\"", "'psi' is negative", "at t = 50")]
    [InlineData("[parameters]\np = 90", "'p' is 90, outside [0, 1]", "not a percentage")]
    [InlineData("[parameters]\nb = nan", "s.toml:3:5", "NaN")]
    [InlineData("[parameters]\nk = \"log(a - 5)\"", "'k' is NaN", "logarithm")]
    [InlineData("[parameters]\nS = 1", "not a parameter", "[initial]")]
    [InlineData("[parameters]\nsigma = 1e9", "E changes at 1e+09", "Rates are per year")]
    [InlineData("[initial]\nS = -1", "initial value of S is negative", "s.toml:3")]
    [InlineData("[initial]\nSS = 1", "unknown compartment", "Did you mean 'S'?")]
    [InlineData("[gird]\nyears = 1", "s.toml:2:2", "Did you mean 'grid'?")]
    [InlineData("years = 10", "unknown key 'years'", "belongs under [grid]")]
    [InlineData("[grid]\nyears = 0", "'years' is out of range", "above 0")]
    [InlineData("[grid]\nage_max = 1e9", "'age_max' is out of range", "at most 1000")]
    [InlineData("[grid]\nstep = 0.3", "does not divide", "\"1/3\"")]
    [InlineData("[grid]\nstep = 1e-9", "steps", "longer step")]
    [InlineData("[grid]\nstep = 2e-5", "passes the limits", "longer step")]
    [InlineData("[grid]\nstep = 0.1\ntolerance = 1e-3", "both", "Keep one")]
    [InlineData("[grid]\ntolerance = 0", "'tolerance' is out of range", "1e-12")]
    [InlineData("[output]\nevery = 7", "not a whole number of output intervals", "'every'")]
    [InlineData("[output]\nseries = [\"froce\"]", "no series 'froce'", "Did you mean 'force'?")]
    [InlineData("[output]\nprofiles = [0.5]", "only at an output time", "every 1 years")]
    [InlineData("[output.define]\nstatus = \"force\"", "already has a dataset 'status'", "another name")]
    [InlineData(Sweep + "sigma = { min = -1, max = 5 }", "'sigma' is negative", "with sigma = -")]
    [InlineData(Sweep + "sigma = { min = 5, max = 1 }", "'min' is above 'max'", "Exchange")]
    [InlineData(Sweep + "sigma = { min = 0, max = 1, scale = \"log\" }", "cannot reach zero", "above 0")]
    [InlineData(Sweep + "sigmaa = { min = 1, max = 2 }", "no parameter 'sigmaa'", "Did you mean 'sigma'?")]
    [InlineData("[sweep]\ndesign = \"sobel\"", "unknown design", "Did you mean 'sobol'?")]
    [InlineData(
        "[sweep]\ndesign = \"lhs\"\nmembers = 1e12\nparameters.b = [1]",
        "'members' is out of range",
        "1000000000"
    )]
    [InlineData("[sweep]\ndesign = \"grid\"\nparameters.b = { min = 0, max = 1 }", "how many values 'b'", "count = 6")]
    [InlineData("[sweep]\ndesign = \"table\"\nfile = \"nowhere.csv\"", "s.toml:4:8", "there is no file")]
    public void InAScenario(string text, string first, string second) =>
        Refused($"model = \"seicrv\"\n{text}", first, second);

    [Theory]
    [InlineData("flow S -> X at 1", "m.hepb:3:11", "unknown compartment 'X'")]
    [InlineData("flwo S -> I at 1", "m.hepb:3:1", "Did you mean 'flow'?")]
    [InlineData("flow S -> I 1", "m.hepb:3:13", "For example")]
    [InlineData("flow S -> I at 2 a", "m.hepb:3:18", "2 * a")]
    [InlineData("flow S -> I at -1", "rate of S -> I is negative", "max(0")]
    [InlineData("flow S -> I at tau", "cannot vary with time since infection", "lies over age")]
    [InlineData("flow R -> S at 1", "at what age", "spread")]
    [InlineData("birth S = S", "cannot vary with age", "integral(")]
    [InlineData("compartment S", "already declared", "m.hepb:1")]
    [InlineData("integral x = x * I", "x -> x", "cycle")]
    [InlineData("parameter c = -2\ninfect S -> I at c * integral(I)", "rate of S -> I is negative", "m.hepb:4")]
    public void InAModel(string text, string first, string second)
    {
        box.Write("m.hepb", $"compartment S, I over age\ncompartment R\n{text}");
        Refused("model = \"m.hepb\"", first, second);
    }

    [Fact]
    public void TheCaretStandsUnderTheFault() =>
        Refused(
            "model = \"sei\"\n[parameters]\nmu = \"0.1 + * a\"",
            "\n    mu = \"0.1 + * a\"\n                ^\n",
            "s.toml:3:13"
        );

    [Fact]
    public void InputPastTheLimitsIsRefused()
    {
        const string Head = "model = \"sei\"\n[parameters]\n";
        Refused(Head + new string('#', 2 << 20), "at most 1 MB", "s.toml");
        Refused(Head + $"mu = \"{new string('(', 50_000)}1\"", "nests more than 100", "s.toml:3");
        Refused(Head + $"mu = \"{string.Join('+', Enumerable.Repeat('a', 50_000))}\"", "1000 operations", "s.toml:3");
        Refused(Head + $"mu = {new string('[', 50_000)}", "not valid TOML", "s.toml");
        Refused(Head + $"{string.Join('.', Enumerable.Repeat('x', 50_000))} = 1", "nests more than", "s.toml:3");
        Refused(
            Head
                + "mu = \"x0\"\n"
                + string.Concat(Enumerable.Range(0, 20_000).Select(index => $"x{index} = \"x{index + 1}\"\n")),
            "limit of 1000",
            "Simplify"
        );
    }

    [Fact]
    public void MangledFilesAreRefusedOrAcceptedButNeverCrash()
    {
        var random = new Random(3);
        string model = Sandbox.Hepb("models", "slicr").Output;
        string scenario = Sandbox.Hepb("new", box.Write("m.hepb", model)).Output;
        int refused = 0;
        for (int round = 0; round < 300; round++)
        {
            box.Write("m.hepb", round % 2 == 0 ? Mangle(model) : model);
            Exception? fault = Record.Exception(() =>
                Scenario.Load(box.Write("s.toml", round % 2 == 0 ? scenario : Mangle(scenario)))
            );
            Assert.True(fault is null or InputException, $"{fault}");
            refused += fault is null ? 0 : 1;
        }
        Assert.InRange(refused, 50, 299);

        string Mangle(string text)
        {
            const string Marks = "()[]{}\"=,.-*^\n a0";
            int at = random.Next(text.Length - 3);
            return text.Remove(at, random.Next(3)).Insert(at, Marks[random.Next(Marks.Length)].ToString());
        }
    }

    private void Refused(string scenario, string first, string second)
    {
        Exit exit = Sandbox.Hepb("run", box.Write("s.toml", scenario), "-o", box["out.h5"]);
        Assert.True(exit.Status == 2, exit.Error + exit.Output);
        Assert.Contains(first, exit.Error);
        Assert.Contains(second, exit.Error);
        Assert.Empty(Directory.GetFiles(box.Folder, "out.h5*"));
    }
}
