using System.Net;

namespace HepBGpu.Cli.Downloads;

/// <summary>
/// The proxy for an address, by the usual variables. The framework's own reading ignores a variable that it cannot
/// parse. Passwords are kept apart from the addresses, so that no message can show one.
/// </summary>
/// <param name="option">What --proxy says, which stands above every variable.</param>
/// <param name="environment">Gives a variable's value.</param>
internal sealed class Proxies(string? option, Func<string, string?> environment) : IWebProxy, ICredentials
{
    private readonly Dictionary<string, NetworkCredential> logins = [];

    public ICredentials? Credentials
    {
        get => this;
        set => throw new NotSupportedException();
    }

    public Uri? GetProxy(Uri destination)
    {
        if (option is not null)
        {
            return option.Length == 0 ? null : Parse("--proxy", option);
        }
        if (Variable("NO_PROXY")?.Split(',', ' ').Any(entry => Covers(entry, destination)) == true)
        {
            return null;
        }
        string[] names = [$"{destination.Scheme.ToUpperInvariant()}_PROXY", "ALL_PROXY"];
        return Array.Find(names, name => Variable(name) is not null) is string set ? Parse(set, Variable(set)!) : null;
    }

    public bool IsBypassed(Uri host) => GetProxy(host) is null;

    public NetworkCredential? GetCredential(Uri uri, string authType) => logins.GetValueOrDefault(uri.Authority);

    private static bool Covers(string entry, Uri destination)
    {
        string domain = entry.TrimStart('*', '.');
        bool Names(string host) =>
            host.Equals(domain, StringComparison.OrdinalIgnoreCase)
            || host.EndsWith($".{domain}", StringComparison.OrdinalIgnoreCase);
        return entry == "*"
            || Names(destination.IdnHost)
            || Names($"{destination.Host}:{destination.Port}")
            || (
                IPNetwork.TryParse(entry, out IPNetwork network)
                && IPAddress.TryParse(destination.IdnHost, out IPAddress? address)
                && network.Contains(address)
            );
    }

    private string? Variable(string name) =>
        new[] { name.ToLowerInvariant(), name }
            .Select(spelling => environment(spelling)?.Trim())
            .FirstOrDefault(value => !string.IsNullOrEmpty(value));

    private Uri Parse(string source, string text)
    {
        (string scheme, string rest) = text.Split("://", 2) is [string named, string after]
            ? (named, after)
            : ("http", text);

        // The login is cut off by hand, since people leave the @, # and / of a password unescaped.
        int at = rest.LastIndexOf('@');
        if (
            !Uri.TryCreate($"{scheme}://{rest[(at + 1)..]}", UriKind.Absolute, out Uri? proxy)
            || proxy.Scheme is not ("http" or "https" or "socks4" or "socks4a" or "socks5")
            || proxy.PathAndQuery != "/"
        )
        {
            throw new InputException(
                $"{source} is not the address of a proxy. Write it as http://HOST:PORT or "
                    + "http://USER:PASSWORD@HOST:PORT; https:// and socks5:// work too."
            );
        }
        if (at >= 0)
        {
            string[] login = Array.ConvertAll(rest[..at].Split(':', 2), Uri.UnescapeDataString);
            logins[proxy.Authority] = new NetworkCredential(login[0], login.ElementAtOrDefault(1));
        }
        return proxy;
    }
}
