using System.Globalization;
using System.Security.Cryptography;

namespace HepBGpu.Analysis.Countries;

/// <summary>A published file that the countries' scenarios read.</summary>
/// <param name="Path">Its place in a folder of data, with forward slashes.</param>
/// <param name="Address">Where it is published.</param>
/// <param name="Sha256">In lower case.</param>
/// <param name="Bytes">Its size.</param>
internal sealed record PublicFile(string Path, Uri Address, string Sha256, int Bytes)
{
    private const string Contacts = "contacts/";

    public static IReadOnlyList<PublicFile> ReadAll() =>
        [
            .. EmbeddedList
                .Read("downloads.csv")
                .Select(row => new PublicFile(
                    row["path"],
                    new Uri(row["url"]),
                    row["sha256"],
                    int.Parse(row["bytes"], CultureInfo.InvariantCulture)
                )),
        ];

    /// <summary>Every file but a contact matrix covers all countries.</summary>
    public bool IsNeededBy(Country country) =>
        !Path.StartsWith(Contacts, StringComparison.Ordinal)
        || Path.StartsWith($"{Contacts}{CountryList.ContactsFrom(country).ContactsFolder}/", StringComparison.Ordinal);

    public bool Matches(ReadOnlySpan<byte> content) =>
        content.Length == Bytes && Convert.ToHexStringLower(SHA256.HashData(content)) == Sha256;
}
