using HepBGpu.Core;
using HepBGpu.Tables.Files;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Tests.Tables.Layouts;

/// <summary>Tables are read with no scenario and no model.</summary>
public sealed class AgeYearLayoutTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void LongAndWideLayoutsGiveTheValuesThatWereWritten(int seed)
    {
        var random = new Random(seed);
        int[] ages = [.. Enumerable.Range(0, random.Next(2, 9)).Select(band => 5 * band)];
        int[] years = [.. Enumerable.Range(1990, random.Next(2, 9))];
        Dictionary<(int Age, int Year), double> values = ages.SelectMany(age => years.Select(year => (age, year)))
            .ToDictionary(cell => cell, _ => random.NextDouble());

        NamedTable tall = Table(
            "age,year,value",
            values.Select(cell => $"{cell.Key.Age},{cell.Key.Year},{cell.Value}"),
            "age"
        );
        NamedTable yearsAcross = Table(
            Row("age", years),
            ages.Select(age => Row(age, years.Select(year => values[(age, year)]))),
            "age"
        );
        NamedTable agesAcross = Table(
            Row("year", ages),
            years.Select(year => Row(year, ages.Select(age => values[(age, year)]))),
            "year"
        );

        Assert.Equal(
            values,
            Values(AgeYearLayouts.Long(tall, Name("age"), Name("year"), Name("value"), mayBeEmpty: false))
        );
        Assert.Equal(values, Values(AgeYearLayouts.Wide(yearsAcross, "year", Name("age"), mayBeEmpty: false)));
        Assert.Equal(values, Values(AgeYearLayouts.Wide(agesAcross, "age", Name("year"), mayBeEmpty: false)));
    }

    private static string Row<T>(object first, IEnumerable<T> rest) => $"{first},{string.Join(',', rest)}";

    private static LocatedText Name(string text) => new(text, new SourceText("test", text).At(0));

    private static Dictionary<(int Age, int Year), double> Values(List<TableEntry> entries) =>
        entries.ToDictionary(entry => ((int)entry.Age.From, (int)entry.Year.From), entry => entry.Value!.Value);

    private NamedTable Table(string header, IEnumerable<string> rows, string column)
    {
        string path = box.Write(Path.GetRandomFileName(), string.Join('\n', rows.Prepend(header)));
        return new NamedTable(TableFile.Open(path, Name(path), sheet: null), [Name(column)]);
    }
}
