using System.Globalization;
using System.Text;

namespace HepBGpu.Tests.Scenarios;

/// <summary>A file as people save it reads the same as a clean one.</summary>
public sealed class SavedFileTests : IDisposable
{
    private const string TableSweep = "model = \"sei\"\n[sweep]\ndesign = \"table\"\nfile = \"m.csv\"\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("iso-8859-1", false, "\r\n")]
    public void EncodingsAndLineEndsDoNotMatter(string name, bool mark, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        Save("m.hepb", "compartment X \"décès\"\nrate k = 1\nrate j = 1\nflow X -> out at k + j\ninitial X = 1\n");
        Save("m.csv", "k\n0.25\n");
        Save(
            "s.toml",
            "model = \"m.hepb\" # é\ngrid.years = 1\nparameters.j = 0.5\n[sweep]\ndesign = \"table\"\n"
                + "file = \"m.csv\"\n"
        );
        var scenario = Scenario.Load(box["s.toml"]);
        Solve.Within(1e-4, Math.Exp(-0.75), Solve.One(scenario).Series("X")[1]);
        Assert.Equal("décès", scenario.Study.Series[0].Label.Description);

        void Save(string file, string text) =>
            File.WriteAllBytes(
                box[file],
                [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(text.ReplaceLineEndings(lineEnd))]
            );
    }

    [Fact]
    public void TheLocaleDoesNotMatter()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator) = (",", ".");
        double[] expected = Solve.One(Repository.Load("sei-free")).Series("I");
        CultureInfo.CurrentCulture = commas;
        try
        {
            Assert.Equal(expected, Solve.One(Repository.Load("sei-free")).Series("I"));
            Assert.Contains(
                "-0.5",
                Assert.Throws<InputException>(() => Repository.Load("sei-free", "mu=-1/2")).Message
            );
            Assert.Equal(
                [
                    [0.5, 10],
                    [0.025, 1200.5],
                ],
                Rows("mu,influx\n0.5,10\n0.025,1200.5")
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }

    [Theory]
    [InlineData("mu,influx\n0.5,10\n0.025,1200.5\n")]
    [InlineData("mu;influx\n0,5;10\n0,025;1200,5")]
    [InlineData("sep=;\nmu;influx\n0.5;10\n0.025;1200.5")]
    [InlineData("mu\tinflux\n0,5\t10\n0,025\t1200,5")]
    [InlineData("My sweep, second try\n\n MU , Influx ,\n0.5, 10,\n,,\n2.5E-2, 1200.5,\n\n")]
    [InlineData("Draws for 2026,\nmu,influx\n50%,10\n2.5%,1200.5")]
    [InlineData("\"\",\"mu\",\"influx\"\n\"1\",0.5,10\n\"2\",0.025,1200.5")]
    [InlineData("# mu influx\n5.0e-01 1.0e+01\n2.5e-02 1.2005e+03")]
    [InlineData("mu,influx\n0.5,10\nmu,influx\n0.025,1200.5\nDrawn in 2026")]
    [InlineData("# made by a script\nmu,influx\n\"0,5\",10\n\"0,025\",\"1200,5\"")]
    public void TablesReadTheSame(string table) =>
        Assert.Equal(
            [
                [0.5, 10],
                [0.025, 1200.5],
            ],
            Rows(table)
        );

    [Fact]
    public void MembersMayBeInAWorkbook()
    {
        Workbooks.Write(
            box["m.xlsx"],
            ("Notes", "none"),
            ("Draws", "My sweep\n\nmu,influx,fit.log_likelihood\n50%,10,-3\n0.025,1200.5,-4")
        );
        var scenario = Scenario.Load(
            box.Write("s.toml", TableSweep.Replace("m.csv", "m.xlsx#Draws", StringComparison.Ordinal))
        );
        Assert.Equal(
            [
                [0.5, 10],
                [0.025, 1200.5],
            ],
            scenario.Study.Design.Rows(0).Select(row => row.ToArray())
        );
        Assert.Equal(2, Sweep.Run(scenario, box["out.h5"], new RunOptions { Device = "cpu" }).Members);
    }

    [Theory]
    [InlineData(1 << 17)]
    [InlineData((1 << 17) + 1)]
    public void ATableReadsTheSameWhetherHeldOrTooLongToHold(int count)
    {
        (double, double)[] members = [.. Enumerable.Range(0, count).Select(row => ((double)(row % 7), (double)row))];
        box.Write("m.csv", "mu,influx\n" + string.Join('\n', members.Select(row => $"{row.Item1},{row.Item2}")));
        var scenario = Scenario.Load(box.Write("s.toml", TableSweep));
        Assert.Equal(count, scenario.Members);
        Assert.All([0, count - 2], first =>
            Assert.Equal(members[first..], scenario.Study.Design.Rows(first).Select(row => (row[0], row[1])))
        );
    }

    [Fact]
    public void OneColumnMayHaveDecimalCommas() =>
        Assert.Equal(
            [
                [0.5],
                [0.25],
            ],
            Rows("mu\n0,5\n0,25")
        );

    [Fact]
    public void TheScenarioCanStateTheMarkAndChooseColumns() =>
        Assert.Equal(
            [
                [1200.0],
                [3400.5],
            ],
            Rows("name,influx\nlow,\"1,200\"\nhigh,\"3,400.5\"", "decimal = \".\"\ncolumns = [\"influx\"]")
        );

    [Theory]
    [InlineData("mu,influx\n0.5,10\n\n0.1,NA", "m.csv:4:5", "not a finite number")]
    [InlineData("mu,influx\n,10\n0.1,2", "m.csv:2:1", "no value")]
    [InlineData("mu,influx\n1,2\n#NUM!,2", "m.csv:3:1", "'#NUM!' is not a finite number")]
    [InlineData("mu,influx\nNA,NA\n0.1,2", "m.csv:2:1", "not a finite number")]
    [InlineData("mu,influx\n0.1x,2y\n0.1,2", "m.csv:2:1", "not a finite number")]
    [InlineData("mu,influx\n0,5,10", "m.csv:2:5", "no name in the header")]
    [InlineData("mu\tinflux\n1\t1,200", "m.csv:2:3", "decimal = ")]
    [InlineData("mu;influx\n0,5;1.200", "both ',' and '.'", "decimal = ")]
    [InlineData("mu,inflox\n1,2", "m.csv:1:4", "Did you mean 'influx'?")]
    [InlineData("mu,mu\n1,2", "m.csv:1:4", "two columns")]
    [InlineData("mu,influx\n", "m.csv", "no rows")]
    [InlineData("1,2\n3,4", "m.csv", "no header")]
    [InlineData("mu,influx\n1,2\n\n-1,2", "m.csv:4", "'mu' is negative")]
    public void AFaultyOrAmbiguousTableIsNamed(string table, string place, string cause)
    {
        string message = Assert.Throws<InputException>(() => Rows(table)).Message;
        Assert.Contains(place, message);
        Assert.Contains(cause, message);
    }

    private List<double[]> Rows(string table, string more = "")
    {
        box.Write("m.csv", table);
        return
        [
            .. Scenario.Load(box.Write("s.toml", TableSweep + more)).Study.Design.Rows(0).Select(row => row.ToArray()),
        ];
    }
}
