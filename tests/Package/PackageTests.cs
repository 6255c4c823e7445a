using System.Xml.Linq;

namespace HepBGpu.Tests.Package;

/// <summary>
/// .ci/packages installs and runs the packages; this catches a dependency that its runs would not load.
/// </summary>
public sealed class PackageTests
{
    [Fact]
    public void TheLibraryPackageDependsOnAllThatItsAssembliesDo()
    {
        static IEnumerable<string> Packages(string project) =>
            XDocument
                .Load(Repository.Find("src", project, project + ".csproj"))
                .Descendants("PackageReference")
                .Select(reference => reference.Attribute("Include")!.Value);

        IEnumerable<string> libraries = Directory
            .GetDirectories(Repository.Find("src"))
            .Select(folder => Path.GetFileName(folder))
            .Except(["Cli", "Package"]);
        Assert.Equal(libraries.SelectMany(Packages).Distinct().Order(), Packages("Package").Order());
    }
}
