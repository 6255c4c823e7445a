using HepBGpu.Models.Syntax;

namespace HepBGpu.Tests.Scenarios.Coefficients;

public sealed class MatrixTests : IDisposable
{
    private const string ByRow = "rows = \"participant\"";
    private const string Banded = ByRow + ", bands = 5";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("3.5,2,1\n4,9,2\n0,1,5", Banded)]
    [InlineData("3,5;4;0\n2;9;1\n1;2;5", "rows = \"contact\", bands = [0, 5, 10]")]
    [InlineData("Daily contacts\nV1,V2,V3\n3.5,2,1\n4,9,2\n0,1,5", Banded)]
    [InlineData("3.5,2,1\n4,9,2\n0,1,5\nSource: a diary study, 2021", Banded)]
    [InlineData("under 5,3.5,2,1\n5-9,4,9,2\nover 9,0,1,5", ByRow)]
    [InlineData(",0,1,2\n0,3.5,2,1\n1,4,9,2\n2,0,1,5", Banded)]
    [InlineData("age,0-4,5-9,10+\n0-4,3.5,2,1\n5-9,4,9,2\n10+,0,1,5", ByRow)]
    [InlineData(
        "i,j,n\n0,0,3.5\n0,5,2\n0,10,1\n10,0,0\n10,5,1\n10,10,5\n5,0,4\n5,5,9\n5,10,2",
        "participant = \"i\", contact = \"j\", value = \"n\""
    )]
    public void LayoutsReadTheSame(string text, string keys)
    {
        MatrixPhrase matrix = Read(text, keys);
        Assert.Equal([0, 5, 10], matrix.Edges);
        Assert.Equal(
            [
                [3.5, 2, 1],
                [4, 9, 2],
                [0, 1, 5],
            ],
            matrix.Contacts
        );
        Assert.False(matrix.Reciprocal);
    }

    [Fact]
    public void AMatrixMayBeInlineScaledAndReciprocal()
    {
        var matrix = (MatrixPhrase)
            box.Phrase($"matrix = [[1, 2], [3, 4]], {ByRow}, bands = [0, 15], scale = 10, reciprocal = true");
        Assert.Equal(
            [
                [10, 20],
                [30, 40],
            ],
            matrix.Contacts
        );
        Assert.True(matrix.Reciprocal);
    }

    [Theory]
    [InlineData("1,2\n3,4", "bands = 5", "needs 'rows'")]
    [InlineData("1,2\n3,4", ByRow, "needs 'bands'")]
    [InlineData("1,2\n3,4", ByRow + ", bands = [0, 5, 10]", "has 2 bands, not 3")]
    [InlineData("1,2\n3,4", ByRow + ", bands = [5, 10]", "start at age 0")]
    [InlineData("1,2,3\n3,4,5", Banded, "not a square")]
    [InlineData("2,1\n3,4\n5,6", Banded, "not a square")]
    [InlineData("0.5,1.5\n3,4\n5,6", Banded, "m.csv:1:1: this is not a square")]
    [InlineData("7,7\n1,2\n3,4\n5,6", Banded, "m.csv:1:1: this is not a square")]
    [InlineData("1,2,3\n4\n7,8,9", Banded, "m.csv:2")]
    [InlineData("#NUM!,2\n3,4", Banded, "'#NUM!'")]
    [InlineData("1,2\nNA,4", Banded, "'NA'")]
    [InlineData(",0-4,5+,Total\n0-4,1,2,3\n5+,3,4,7\nTotal,4,6,10", Banded, "'Total'")]
    [InlineData(",0,15\n0,1,2\n15,3,4", Banded, "start at 0, 15")]
    [InlineData("1,-2\n3,4", Banded, "negative")]
    [InlineData("1,2\n3,NA", Banded, "m.csv:2:3")]
    [InlineData("0-14,15+\n1,2\n3,4", Banded, "start at 0, 15")]
    public void AFaultyMatrixIsNamed(string text, string keys, string cause) =>
        Described.Refused(() => Read(text, keys), cause);

    private MatrixPhrase Read(string text, string keys)
    {
        box.Write("m.csv", text);
        return (MatrixPhrase)box.Phrase($"matrix = \"m.csv\", {keys}");
    }
}
