using HepBGpu.Analysis.Countries;

namespace HepBGpu.Tests.Analysis.Countries;

public sealed class CountryListTests
{
    [Theory]
    [InlineData("gmb", "GMB")]
    [InlineData("and", "AND")]
    [InlineData("The Gambia", "GMB")]
    [InlineData("Gambia, The", "GMB")]
    [InlineData("Vietnam", "VNM")]
    [InlineData("south korea", "KOR")]
    [InlineData("Tanzania", "TZA")]
    [InlineData("Ivory Coast", "CIV")]
    [InlineData("Côte d’Ivoire", "CIV")]
    [InlineData("Co\u0302te d'Ivoire", "CIV")]
    [InlineData("São Tomé & Príncipe", "STP")]
    [InlineData("St. Lucia", "LCA")]
    [InlineData("U.K.", "GBR")]
    [InlineData("Russia", "RUS")]
    [InlineData("Iran", "IRN")]
    [InlineData("DR Congo", "COD")]
    [InlineData("Congo", "COG")]
    [InlineData("Niger", "NER")]
    [InlineData("Guinea", "GIN")]
    [InlineData("Sudan", "SDN")]
    public void ACountryIsFoundAsPeopleWriteIt(string name, string code) =>
        Assert.Equal(code, CountryList.Find(name).Iso3);

    [Theory]
    [InlineData("Korea", "Republic of Korea (KOR) or Dem. People's Republic of Korea (PRK)")]
    [InlineData("Nige", "Niger (NER) or Nigeria (NGA)?")]
    [InlineData("Senegl", "Did you mean Senegal (SEN)?")]
    [InlineData("Atlantis", "such as GMB")]
    [InlineData("", "such as GMB")]
    public void ADoubtfulNameIsRefused(string name, string advice) =>
        Assert.Contains(advice, Assert.Throws<InputException>(() => CountryList.Find(name)).Message);

    [Fact]
    public void EveryPlaceAnswersToItsCodeAndName()
    {
        Assert.Equal(234, CountryList.All.Count);
        Assert.All(CountryList.All, country => Assert.Same(country, CountryList.Find(country.Iso3)));
        Assert.All(CountryList.All, country => Assert.Same(country, CountryList.Find(country.Name)));
        Assert.Equal(
            new Country(
                "HKG",
                344,
                "China, Hong Kong SAR",
                "Eastern Asia",
                "",
                "",
                true,
                false,
                false,
                false,
                "Hong_Kong"
            ),
            CountryList.Find("Hong Kong")
        );
    }

    [Fact]
    public void EveryPlaceWithDemographyHasContacts()
    {
        Assert.All(CountryList.All.Where(country => country.HasDemography), country =>
            Assert.NotNull(CountryList.ContactsFrom(country).ContactsFolder)
        );
        Assert.Equal("GMB", CountryList.ContactsFrom(CountryList.Find("GMB")).Iso3);
        Assert.Equal("DOM", CountryList.ContactsFrom(CountryList.Find("Haiti")).Iso3);
        Assert.Throws<InputException>(() => CountryList.ContactsFrom(CountryList.Find("Tuvalu")));
    }
}
