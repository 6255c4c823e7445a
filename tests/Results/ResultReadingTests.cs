using HepBGpu.Results.Hdf5;
using PureHDF;

namespace HepBGpu.Tests.Results;

public sealed class ResultReadingTests : IDisposable
{
    private static readonly string Released = Repository.Find("tests", "Formats", "version-1", "run.h5");

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void AVersionOneFileIsReadByRows()
    {
        using ResultFile file = ResultFile.Open(Released);
        using var plain = H5File.OpenRead(Released);
        ResultArray force = file["force"];
        Assert.Equal(["member", "time"], force.Dimensions);
        Assert.Equal(("1/year", typeof(double)), (force.Label.Unit, force.Type));
        Assert.Equal(plain.Attribute("scenario").Read<string>(), file.Text("scenario"));
        Assert.Equal(
            plain.Dataset("status").Attribute("flag_values").Read<int[]>(),
            file["status"].Attributes["flag_values"]
        );
        Assert.Equal(plain.Dataset("member").Read<long[]>().Select(number => (double)number), file.Numbers("member"));
        Assert.True(file["time"].IsCoordinate);
        Assert.All(file.Arrays.Where(array => array.IsByMember && array.Type == typeof(double)), array =>
        {
            double[] row = new double[array.RowLength];
            file.Read<double>(array, 1, row);
            Assert.Equal(plain.Dataset(array.Name).Read<double[]>().Skip(row.Length).Take(row.Length), row);
        });
        Assert.Contains("Did you mean 'force'?", Assert.Throws<InputException>(() => file["forse"]).Message);
    }

    [Fact]
    public void WhatIsNotAWholeResultsFileIsNamedForWhatItIs()
    {
        byte[] whole = File.ReadAllBytes(Released);
        File.WriteAllBytes(box["cut.h5"], whole[..^100]);
        File.WriteAllBytes(box["stub.h5"], whole[..20]);
        File.WriteAllBytes(box["zeroed.h5"], [.. whole[..48], .. new byte[whole.Length - 48]]);
        new H5File { ["x"] = 1 }.Write(box["foreign.h5"]);
        new H5File
        {
            ["member"] = 0,
            ["status"] = 0,
            Attributes = { ["format_version"] = 99, ["program_version"] = "9.0.0" },
        }.Write(box["newer.h5"]);
        Assert.Contains("no such file", Refusal(box["missing.h5"]));
        Assert.Contains("a folder", Refusal(box.Folder));
        Assert.Contains("empty", Refusal(box.Write("empty.h5", "")));
        Assert.Contains("not an HDF5 file", Refusal(box.Write("s.toml", "model = \"sei\"")));
        Assert.Contains($"cut short, at {whole.Length - 100} bytes of {whole.Length}", Refusal(box["cut.h5"]));
        Assert.Contains("cut short", Refusal(box["stub.h5"]));
        Assert.Contains("damaged", Refusal(box["zeroed.h5"]));
        Assert.Contains("not one of hepb's results", Refusal(box["foreign.h5"]));
        Assert.Contains("Install hepb 9.0.0 or later", Refusal(box["newer.h5"]));
    }

    private static string Refusal(string path) => Assert.Throws<InputException>(() => ResultFile.Open(path)).Message;
}
