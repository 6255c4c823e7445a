using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using HepBGpu.Core;

namespace HepBGpu.Cli.Terminal;

/// <summary>
/// Where a command writes: results to <paramref name="Output"/>, progress and warnings to <paramref name="Error"/>.
/// </summary>
/// <param name="Output">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="IsInteractive">Whether standard error is a terminal.</param>
/// <param name="Cancellation">Set by Ctrl-C or SIGTERM.</param>
internal sealed record Session(TextWriter Output, TextWriter Error, bool IsInteractive, CancellationToken Cancellation)
{
    /// <summary>Inputs that a client sent as text, by the names that stand for their paths.</summary>
    public IReadOnlyDictionary<string, string>? Scenarios { get; init; }

    public void WriteJson(JsonNode node) =>
        Output.WriteLine(
            node.ToJsonString(
                new JsonSerializerOptions
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        );

    /// <summary>Plain aligned columns, which survive a pipe or a paste.</summary>
    public void WriteTable(params IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, Location.Printable))];
        int Width(int column) => cells.Max(row => column < row.Length - 1 ? row[column].Length : 0);
        int[] widths = [.. Enumerable.Range(0, cells.Max(row => row.Length)).Select(Width)];
        foreach (string[] row in cells)
        {
            Output.WriteLine(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
        }
    }
}
