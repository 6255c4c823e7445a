namespace HepBGpu.Tests.Cli.Terminal;

/// <summary>What Linux can show of it. .ci/platforms asks the same of Windows.</summary>
public sealed class StandardStreamsTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [SkippableFact]
    public void PipesGetUtf8WhateverTheLocale()
    {
        Exit Run(params string[] arguments) =>
            Tools.Run(Tools.Program("env"), ["LC_ALL=en_US.ISO-8859-1", .. Sandbox.Program, .. arguments]);
        Assert.StartsWith(box["é β"], Run("examples", box["é β"]).Output);
        Assert.StartsWith($"error: {box["é β.toml"]}", Run("check", box["é β.toml"]).Error);
    }

    /// <summary>Windows PowerShell reads a program's output in a code page, and saves it as UTF-16.</summary>
    [Fact]
    public void EveryTemplateSurvivesPowerShell()
    {
        Assert.NotEmpty(HepBGpu.Models.BuiltInModels.Names);
        foreach (string model in HepBGpu.Models.BuiltInModels.Names)
        {
            string text = Sandbox.Hepb("new", model).Output;
            Assert.True(System.Text.Ascii.IsValid(text), model);
            File.WriteAllText(box["my.toml"], text.ReplaceLineEndings("\r\n"), System.Text.Encoding.Unicode);
            Assert.Equal(1, Scenario.Load(box["my.toml"]).Members);
        }
    }
}
