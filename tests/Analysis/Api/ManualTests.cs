using System.Text.RegularExpressions;

namespace HepBGpu.Tests.Analysis.Api;

public sealed partial class ManualTests
{
    [Fact]
    public void EveryExampleOfTheManualIsCompiled()
    {
        static string Squeezed(string code) => string.Concat(code.Where(letter => !char.IsWhiteSpace(letter)));
        string compiled = Squeezed(File.ReadAllText(Repository.Find("tests", "Analysis", "Api", "ManualExamples.cs")));
        MatchCollection examples = Example().Matches(File.ReadAllText(Repository.Find("docs", "api.md")));
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Contains(Squeezed(example.Groups[1].Value), compiled));
    }

    [GeneratedRegex("```csharp(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();
}
