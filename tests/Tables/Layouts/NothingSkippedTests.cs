namespace HepBGpu.Tests.Tables.Layouts;

/// <summary>A row or a column is read, or named in an error or a warning.</summary>
public sealed class NothingSkippedTests : IDisposable
{
    private const string ByAge = "age = \"age\", value = \"v\"";
    private const string AgesAcross = "age = \"columns\"";
    private const string YearsAcross = "year = \"columns\"";
    private const string Arden = ", where = { name = \"Arden\" }";
    private const string Merged = "name,age,v\nArden,0,1\n,5,2\nBrill,0,8\n,5,9";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("v,age\n1,0\n#VALUE!,3\n2,5", ByAge + ", missing = \"previous\"")]
    [InlineData("age,v\n0,1\n2,No data\n3,#NV\n4,n.a.\n5,2", ByAge + ", missing = \"previous\"")]
    [InlineData("#,age,v\n1,0,1\n2,5,2", ByAge)]
    [InlineData("| age | v |\n|---|:---:|\n| 0 | 1 |\n| 5 | 2 |", ByAge)]
    [InlineData("# age v\n0 1\n5 2", ByAge)]
    [InlineData("age,v,note\n0,1,\"two\nlines\"\n5,2,", ByAge)]
    [InlineData("age,v\n0,1 [0.5-1.5]\n5,2 [<0.1 - 3]", ByAge)]
    [InlineData("age,v\nChildren\n0,1\nOthers\n5,2\n1 Provisional", ByAge)]
    [InlineData("age;v\n0;1\n5;2\nSource: a, b\nNote: c\nNote: d\nNote: e", ByAge)]
    [InlineData("Age group   v\n---------  --\n0 to 4      1\n5 and over  2", "age = \"Age group\", value = \"v\"")]
    [InlineData("name,age,v\nArden,0,1\nArden*,5,2\nBrill,0,3", ByAge + Arden)]
    [InlineData(Merged, ByAge + Arden + ", merged = true")]
    [InlineData(
        "day,age,v\n2020-12-31,0,1\n2020†,5,2\n2021-01-01,9,3\nAll,9,3",
        ByAge + ", where = { day = { max = 2020 } }"
    )]
    [InlineData("day,age,v\n2020-12-31,0,1\n2020†,5,2\n2021-01-01,9,3", ByAge + ", where = { day = 2020 }")]
    [InlineData("n,age,v\n1e3,0,1\n1 200,5,2\n-500,9,3", ByAge + ", where = { n = { min = 100 } }")]
    [InlineData("ISO3,M49,ISO 3166 code,0-4,5+,All ages,Notes 1\nAAA,4,4,1,2,3,a", AgesAcross)]
    [InlineData("0-4,5+,5 or so\n1,2,3", AgesAcross + ", ignore = \"5 or so\"")]
    public void OrdinaryRowsAndColumnsAreRead(string text, string keys)
    {
        box.Table(text, keys).Has((0, 0, 1), (4.9, 0, 1), (5, 0, 2), (50, 0, 2));
        Assert.Empty(box.Warnings);
    }

    [Theory]
    [InlineData("name,2000,2001 est.,2002\nA,1,2,3", YearsAcross, "t.csv:1:11", "ignore = [\"2001 est.\"]")]
    [InlineData(
        "age,2000,2001 (observed)\n0,1,2\n5,1,see note",
        YearsAcross + ", age = \"age\"",
        "t.csv:1:10",
        "ignore"
    )]
    [InlineData(
        "age,v,note\n0-4,,not measured\n5-9,2,\n10+,3,",
        ByAge + ", outside = 0",
        "t.csv:2",
        "no value at age 0"
    )]
    [InlineData("name,FY2000,2001\nA,1,2", YearsAcross, "t.csv:1:6", "'FY2000'")]
    [InlineData("name,2000,2001/02\nA,1,", YearsAcross, "t.csv:1:11", "'2001/02'")]
    [InlineData("name,2000,,2002\nA,1,2,3", YearsAcross, "t.csv:2:5", "no name in the header")]
    [InlineData("name,01/07/2000\nA,1", YearsAcross, "t.csv:1:6", "day or its month first")]
    [InlineData("name,0,5,Adults\nA,1,2,3", AgesAcross, "t.csv:1:10", "'Adults'")]
    [InlineData("name,Infants,1-4,5+\nA,1,2,3", AgesAcross + ", outside = 0", "t.csv:1:6", "'Infants'")]
    [InlineData("v,age\n1,0\n#REF!,3\n2,5", ByAge, "t.csv:3:1", "no value at age 3")]
    [InlineData("age,v\n0,1\n3 or so,\n5,2", ByAge, "t.csv:3:1", "'3 or so'")]
    [InlineData("age,v,note\n0,1,\"open\n5,2,\n9,3,", ByAge, "t.csv:2:5", "quote is not closed")]
    [InlineData("age,v,note\n0,1,5\" tall\n5,2,\n9,3,6\" tall", ByAge, "t.csv:2:6", "quote is not closed")]
    [InlineData("name,age,v\nArden,0,1\nArden;5;2\nArden,9,3", ByAge + Arden, "t.csv:3:1", "another separator")]
    [InlineData("age  v  w\n0    1  7\n5       8\n9    3  9", ByAge, "t.csv:3:1", "2 cells and the header has 3")]
    [InlineData(Merged, ByAge + Arden, "t.csv:3:1", "merged = true")]
    [InlineData("y,age,v\n2019,0,1\n2020/21,5,2", ByAge + ", where = { y = { min = 2000 } }", "t.csv:3:1", "'2020/21'")]
    [InlineData("n,age,v\n\"1,200\",0,1\n500,5,2", ByAge + ", where = { n = { min = 100 } }", "t.csv:2:2", "thousands")]
    [InlineData("Area name,age,v\nArden,0,1\nBrill,0,2", ByAge, "t.csv:3", "where = { \"Area name\" = \"Arden\" }")]
    [InlineData("<!DOCTYPE html>\n<p>Not found</p>", ByAge, "t.csv", "web page")]
    public void OthersAreRefusedByName(string text, string keys, string place, string cause) =>
        Described.Refused(() => box.Table(text, keys), place, cause);

    [Theory]
    [InlineData("name,2000\nArdan,1", YearsAcross + Arden + ", absent = 0", "name = 'Arden'", "Did you mean 'Ardan'?")]
    [InlineData("code,2000\n270,1", YearsAcross + ", where = { code = 207 }, absent = 0", "code = '207'", "'absent'")]
    [InlineData("name,2000\nArden,NA", YearsAcross + Arden + ", absent = 0", "t.csv:2:7", "'absent'")]
    [InlineData("sex,age,v\nF,0,1\nBoth,5,2", ByAge + ", where = { sex = [\"F\", \"Bath\"] }", "'Bath'", "'Both'?")]
    [InlineData("sex,age,v\nF,0,1\nBoth,5,2", ByAge + ", where = { sex = { not = \"Bath\" } }", "'Bath'", "'Both'?")]
    [InlineData("site,age,v\nA,0,1\n#2,5,2\n# a remark\nC,9,3", ByAge, "left out as comments", "line 3.")]
    [InlineData("name,2000,2001,Latest\nA,1,2,3", YearsAcross, "t.csv:1:16", "'Latest' is not read")]
    [InlineData("age,v\n0+,1\n15-19,2", ByAge, "t.csv:3:7", "wider band at")]
    public void WhatIsLeftOutOrStoodInForIsSaid(string text, string keys, string what, string more)
    {
        box.Write("t.csv", text);
        box.Phrase($"file = \"t.csv\", {keys}");
        string warning = Assert.Single(box.Warnings);
        Assert.Contains(what, warning);
        Assert.Contains(more, warning);
    }

    [Fact]
    public void BlanksNeedNotStandForTheCellsAbove() =>
        box.Table(Merged, ByAge + Arden + ", merged = false").Has((0, 0, 1), (50, 0, 1));

    [Theory]
    [InlineData("check")]
    [InlineData("analyze")]
    public void CommandsPrintTheWarnings(string command)
    {
        box.Write("t.csv", "name,2000\nArdan,1");
        string scenario = box.Write(
            "s.toml",
            $"model = \"sei\"\nparameters.mu = {{ file = \"t.csv\", {YearsAcross}{Arden}, absent = 0.02 }}"
        );
        Exit exit = Sandbox.Hepb(command, scenario);
        Assert.Equal(0, exit.Status);
        Assert.Matches(@"warning: .*s\.toml:2:\d+: .*t\.csv has no row with name = 'Arden'", exit.Error);
    }

    [Fact]
    public void BandsThatReachTheOldestAgeLeaveNoneOut()
    {
        static string Rest(int oldest) =>
            $"grid = {{ years = 1, age_max = {oldest} }}\n"
            + "parameters.k = { age = [\"0-4\", \"5-9\"], value = [1, 3] }";
        const string Model = "compartment X over age\nparameter k = 0\nbirth X = 1\ninitial X = 1\nintegral y = k * X";
        Solve.Within(1e-4, 20, Solve.One(box.Model(Model, Rest(10))).Series("y")[1]);
        Solve.Within(1e-4, 14, Solve.One(box.Model(Model, Rest(8))).Series("y")[1]);
        Described.Refused(() => box.Model(Model, Rest(11)), "age 0 to 10 only", "outside = 0");
    }
}
