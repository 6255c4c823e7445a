namespace HepBGpu.Tests.Tables.Files;

/// <summary>coverage.xls is in the format of Excel 97, as Python's xlwt writes it.</summary>
public sealed class WorkbookTests : IDisposable
{
    private readonly Sandbox box = new();

    public WorkbookTests() => File.Copy(Repository.Find("tests", "Tables", "Files", "coverage.xls"), box["b.xls"]);

    public void Dispose() => box.Dispose();

    [Fact]
    public void AnOldWorkbookHasSheetsMergedCellsPercentagesAndErrors()
    {
        const string Keys = "where = { country = \"Côte Ouest\" }, year = \"columns\", heading = \"HepB3\"";
        Described.Refused(() => box.Table($"file = \"b.xls\", {Keys}"), "several sheets: Coverage, Dated");
        Described.Refused(() => box.Table($"file = \"b.xls#Coverage\", {Keys}"), "b.xls:4", "no value in 2001");
        box.Table($"file = \"b.xls#Coverage\", {Keys}, unit = \"percent\", missing = \"interpolate\"")
            .Has((0, 2000, 0.5), (0, 2001, 0.6), (0, 2002, 0.7));
    }

    [Fact]
    public void ItsDatesAreTimes() =>
        box.Table("file = \"b.xls#Dated\", year = \"day\", value = \"v\"").Has((0, 2000.499, 1), (0, 2000.5, 2));

    [Fact]
    public void OneThatIsCutShortIsRefused()
    {
        File.WriteAllBytes(box["cut.xls"], File.ReadAllBytes(box["b.xls"])[..2000]);
        Described.Refused(() => box.Table("file = \"cut.xls\", year = \"columns\""), "cut.xls", "damaged");
    }
}
