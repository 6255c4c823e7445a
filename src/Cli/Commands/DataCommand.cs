using System.CommandLine;
using HepBGpu.Analysis.Countries;
using HepBGpu.Cli.Downloads;
using HepBGpu.Cli.Terminal;
using HepBGpu.Core;

namespace HepBGpu.Cli.Commands;

internal static class DataCommand
{
    private const int MostRetries = 20;
    private const double LongestTimeout = 3600;

    public static Command Create(Session session) =>
        new("data", "Fetch the public files that the countries' scenarios read.")
        {
            Get(session, PublicFile.ReadAll, Environment.GetEnvironmentVariable, pause =>
                session.Cancellation.WaitHandle.WaitOne(pause)
            ),
        };

    /// <summary><c>data get</c>, with what it takes from the world given to it.</summary>
    public static Command Get(
        Session session,
        Func<IReadOnlyList<PublicFile>> published,
        Func<string, string?> environment,
        Action<TimeSpan> wait
    )
    {
        var countries = new Argument<string[]>("COUNTRY")
        {
            Description = "Codes or names, for only the files that those need; by default every country.",
        };
        var command = new Command("get", "Fetch the files, and check each by its SHA-256.") { countries };
        Option<string?> Text(string name, string value, string description, params string[] aliases) =>
            command.With(new Option<string?>(name, aliases) { Description = description, HelpName = value });
        Option<string?> output = Text("--output", "DIR", "The folder, which other commands take as --data.", "-o");
        Option<bool> list = command.With(
            new Option<bool>("--list") { Description = "Print the addresses, paths and hashes, and fetch nothing." }
        );
        Option<string?> mirror = Text("--mirror", "URL", "Take each file from URL/<path>.");
        Option<string?> proxy = Text("--proxy", "URL", "In place of HTTPS_PROXY, HTTP_PROXY and NO_PROXY.");
        Option<double> timeout = command.With(
            new Option<double>("--timeout")
            {
                Description = "The silence after which a transfer is dropped.",
                HelpName = "SECONDS",
                DefaultValueFactory = _ => 30,
            }
        );
        Option<int> retries = command.With(
            new Option<int>("--retries")
            {
                Description = "Further tries for a file after a passing fault.",
                HelpName = "N",
                DefaultValueFactory = _ => 3,
            }
        );
        Option<bool> force = command.With(
            new Option<bool>("--force") { Description = "Replace files that are not as published." }
        );
        Option<bool> json = command.WithJson();
        command.SetAction(parsed =>
        {
            IReadOnlyList<PublicFile> all = published();
            PublicFile[] files = Mirrored(
                Choose(session, all, Array.ConvertAll(parsed.GetValue(countries) ?? [], word => Find(command, word))),
                parsed.GetValue(mirror)
            );
            if (parsed.GetValue(list))
            {
                DownloadReport.WriteList(session, files, parsed.GetValue(json));
                return ExitStatus.Done;
            }
            DataFolder folder = parsed.GetValue(output) is { Length: > 0 } path
                ? new DataFolder(path)
                : throw new InputException("name the folder for the files with -o DIR, or pass --list to see them.");
            if (parsed.GetValue(timeout) is not (>= 1 and <= LongestTimeout))
            {
                throw new InputException($"--timeout is from 1 to {LongestTimeout} seconds.");
            }
            if (parsed.GetValue(retries) is < 0 or > MostRetries)
            {
                throw new InputException($"--retries is from 0 to {MostRetries}.");
            }

            folder.WriteCredits(Credit.Describe(all));
            using var transfer = new Transfer(
                new Proxies(parsed.GetValue(proxy), environment),
                TimeSpan.FromSeconds(parsed.GetValue(timeout)),
                session.Cancellation
            );
            FileOutcome[] outcomes = Array.ConvertAll(files, folder.Inspect);
            string? givenUp = Complete(session, folder, outcomes, parsed.GetValue(force), progress => new Fetcher(
                transfer,
                parsed.GetValue(retries),
                wait,
                progress
            ));
            return DownloadReport.Write(session, folder, outcomes, givenUp, parsed.GetValue(json));
        });
        return command;
    }

    /// <summary>Fetches what is wanting, and updates the outcomes. Gives the reason if it gave up.</summary>
    private static string? Complete(
        Session session,
        DataFolder folder,
        FileOutcome[] outcomes,
        bool force,
        Func<DownloadProgress, Fetcher> start
    )
    {
        FileOutcome[] wanted = Array.FindAll(outcomes, outcome =>
            outcome.State == FileState.Missing || (force && outcome.State == FileState.Differs)
        );
        using var progress = new DownloadProgress(session, Array.ConvertAll(wanted, outcome => outcome.File));
        Fetcher fetcher = start(progress);
        foreach (FileOutcome before in wanted)
        {
            progress.Report(0);
            (byte[]? content, string? reason) = fetcher.Fetch(before.File);
            FileOutcome after = content is null
                ? new FileOutcome(before.File, FileState.Failed, reason)
                : folder.Save(before.File, content, force);
            outcomes[Array.IndexOf(outcomes, before)] = after;
            progress.Finish(after.State == FileState.Fetched);
        }
        return fetcher.GivenUp;
    }

    /// <summary>A misspelt option arrives as a country, and may have a proxy's password with it.</summary>
    private static Country Find(Command command, string word)
    {
        if (word.StartsWith('-'))
        {
            string name = word.Split('=', ':')[0];
            throw new InputException(
                $"unexpected '{Location.Printable(name)}'. "
                    + Spelling.Suggest(name, command.Options.Select(option => option.Name))
            );
        }
        return word.Contains('@', StringComparison.Ordinal)
            ? throw new InputException("an address is given as a country. Put --proxy or --mirror before it.")
            : CountryList.Find(word);
    }

    private static PublicFile[] Choose(Session session, IReadOnlyList<PublicFile> all, Country[] countries)
    {
        foreach (Country country in countries.Distinct())
        {
            if (CountryList.ContactsFrom(country) is Country lender && lender != country)
            {
                session.Error.WriteLine($"{country.Name} has no contact matrix, and borrows that of {lender.Name}.");
            }
        }
        return [.. all.Where(file => countries.Length == 0 || Array.Exists(countries, file.IsNeededBy))];
    }

    private static PublicFile[] Mirrored(PublicFile[] files, string? mirror) =>
        mirror is null ? files
        : Uri.TryCreate(mirror.TrimEnd('/') + "/", UriKind.Absolute, out Uri? root)
        && root is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" }
            ? Array.ConvertAll(files, file => file with { Address = new Uri(root, file.Path) })
        : throw new InputException(
            "--mirror is the address of a folder, such as https://HOST/hepb-data, with no password or query. "
                + "Files on a disk need only be copied into the folder that -o names."
        );
}
