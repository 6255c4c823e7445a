using System.CommandLine;
using System.Text.Json.Nodes;
using HepBGpu.Cli.Terminal;
using HepBGpu.Host.Devices;

namespace HepBGpu.Cli.Commands;

internal static class DevicesCommand
{
    public static Command Create(Session session)
    {
        var command = new Command("devices", "List the devices that --device can name, and say why one is unusable.");
        Option<bool> json = command.WithJson();
        command.SetAction(parsed =>
        {
            List<DeviceEntry> rows = new DeviceCatalogue().Entries();
            if (parsed.GetValue(json))
            {
                session.WriteJson(
                    new JsonArray([
                        .. rows.Select(row => new JsonObject
                        {
                            ["name"] = row.Name,
                            ["description"] = Describe(row),
                            ["usable"] = row.Problem is null,
                            ["f64"] = row.HasDouble,
                            ["problem"] = row.Problem,
                        }),
                    ])
                );
                return;
            }
            session.WriteTable(
                rows.Select(row =>
                        (string[])
                            [
                                row.Name,
                                Usable(row),
                                string.Join(
                                    ": ",
                                    new[] { Describe(row), row.Problem }.Where(part => !string.IsNullOrEmpty(part))
                                ),
                            ]
                    )
                    .Prepend(["device", "usable", "what"])
            );
        });
        return command;
    }

    private static string Describe(DeviceEntry entry) =>
        entry.MemoryBytes is long bytes ? $"{entry.Description}, {Amounts.Bytes(bytes)}" : entry.Description;

    private static string Usable(DeviceEntry entry) =>
        entry switch
        {
            { Problem: not null } => "no",
            { HasDouble: true } => "f64, f32",
            _ => "f32 only",
        };
}
