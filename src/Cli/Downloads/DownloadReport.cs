using System.Text.Json.Nodes;
using HepBGpu.Analysis.Countries;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Downloads;

/// <summary>The files to fetch, or what became of them, for people and for JSON.</summary>
internal static class DownloadReport
{
    private const int MostListed = 8;

    public static void WriteList(Session session, PublicFile[] files, bool json)
    {
        if (json)
        {
            session.WriteJson(
                new JsonObject { ["files"] = new JsonArray([.. files.Select(Json)]), ["sources"] = Sources(files) }
            );
            return;
        }
        session.WriteTable([
            ["url", "path", "sha256", "bytes"],
            .. files.Select(file => new[] { file.Address.AbsoluteUri, file.Path, file.Sha256, $"{file.Bytes}" }),
        ]);
        session.Error.Write(Credit.Describe(files));
    }

    /// <summary>Gives the exit status.</summary>
    public static int Write(Session session, DataFolder folder, FileOutcome[] outcomes, string? givenUp, bool json)
    {
        PublicFile[] files = Array.ConvertAll(outcomes, outcome => outcome.File);
        FileOutcome[] With(FileState state) => Array.FindAll(outcomes, outcome => outcome.State == state);
        (FileOutcome[] failed, FileOutcome[] differing) = (With(FileState.Failed), With(FileState.Differs));
        (int fetched, int kept) = (With(FileState.Fetched).Length, With(FileState.Kept).Length);
        if (json)
        {
            session.WriteJson(
                new JsonObject
                {
                    ["complete"] = fetched + kept == files.Length,
                    ["files"] = new JsonArray([.. outcomes.Select(Json)]),
                    ["sources"] = Sources(files),
                }
            );
        }
        else if (fetched + kept > 0)
        {
            session.Output.WriteLine(Credit.Describe(files));
            session.Output.WriteLine(
                $"{fetched + kept} of {files.Length} files are in place and checked: {fetched} fetched, "
                    + $"{kept} already there. The credits are in {folder.CreditsPath}."
            );
        }
        foreach (IGrouping<string?, FileOutcome> alike in failed.GroupBy(outcome => outcome.Reason))
        {
            session.Error.WriteLine(
                alike.Key == givenUp ? $"error: {givenUp}" : $"error: {alike.Key}, for:{Listed([.. alike])}"
            );
        }
        if (failed.Length > 0 && fetched + kept > 0)
        {
            session.Error.WriteLine($"The same command again fetches only the {failed.Length} that failed.");
        }
        if (differing.Length > 0)
        {
            session.Error.WriteLine(
                "error: not as published, and left alone in case the change is yours:"
                    + $"{Listed(differing)}\nMove away what you want to keep, or pass --force to replace it."
            );
        }
        return failed.Length > 0 ? ExitStatus.Failed
            : differing.Length > 0 ? ExitStatus.BadInput
            : ExitStatus.Done;
    }

    private static string Listed(FileOutcome[] outcomes) =>
        string.Concat(outcomes.Take(MostListed).Select(outcome => $"\n  {outcome.File.Path}"))
        + (outcomes.Length > MostListed ? $"\n  and {outcomes.Length - MostListed} more, which --json lists" : "");

    private static JsonObject Json(PublicFile file) =>
        new()
        {
            ["url"] = file.Address.AbsoluteUri,
            ["path"] = file.Path,
            ["sha256"] = file.Sha256,
            ["bytes"] = file.Bytes,
        };

    private static JsonObject Json(FileOutcome outcome)
    {
        JsonObject json = Json(outcome.File);
        json["status"] = outcome.State.ToString().ToLowerInvariant();
        json["reason"] = outcome.Reason;
        return json;
    }

    private static JsonArray Sources(PublicFile[] files) =>
        [
            .. Credit
                .For(files)
                .Select(credit => new JsonObject
                {
                    ["folder"] = credit.Folder,
                    ["what"] = credit.What,
                    ["credit"] = credit.Author,
                    ["from"] = credit.Copy,
                    ["licence"] = credit.Licence,
                }),
        ];
}
