using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using HepBGpu.Scenarios.Inputs;
using HepBGpu.Scenarios.Toml;
using HepBGpu.Tables.Layouts;

namespace HepBGpu.Scenarios.Coefficients;

/// <summary>
/// Reads a matrix of contacts between age bands: bare, labelled, inline, or long with one pair of bands a row.
/// </summary>
internal static class ContactMatrixReader
{
    public static MatrixPhrase Read(Section spec, InputFiles files)
    {
        Setting source = spec["matrix"]!;
        bool isLong = (spec["participant"] ?? spec["contact"] ?? spec["value"]) is not null;
        string[] layout = isLong
            ? [.. TableInput.Keys, "participant", "contact", "value"]
            : ["sheet", "decimal", "rows"];
        spec.Allow(["matrix", .. layout, "bands", "scale", "reciprocal"]);
        bool transposed =
            !isLong
            && spec.Require(
                    "rows",
                    "\"participant\" if a row holds the contacts of one person in its band, "
                        + "or \"contact\" if a column does"
                )
                .AsChoice("participant", "contact") == "contact";
        (double[][] cells, double[]? labels) = isLong ? Long(spec, files) : Square(spec, files);
        if (cells.Length is 0 or > MatrixLayouts.MostBands || Array.Exists(cells, row => row.Length != cells.Length))
        {
            throw MatrixLayouts.NotSquare(source.Location);
        }
        if (cells.Any(row => row.Any(cell => cell < 0)))
        {
            throw source.Error("this matrix has a negative number of contacts", "Check the file.");
        }
        double scale = spec["scale"]?.AsPositive() ?? 1;
        double[][] contacts =
        [
            .. cells.Select((row, i) => row.Select((cell, j) => scale * (transposed ? cells[j][i] : cell)).ToArray()),
        ];
        return new MatrixPhrase(
            Edges(spec, cells.Length, labels),
            contacts,
            spec["reciprocal"]?.AsFlag() ?? false,
            spec.Location
        );
    }

    private static double[] Edges(Section spec, int count, double[]? labels)
    {
        Setting? bands = labels is null
            ? spec.Require("bands", "[0, 5, 15, 65], the age at which each starts, or one width for all")
            : spec["bands"];
        double[] edges = bands?.Value switch
        {
            null => labels!,
            IReadOnlyList<Setting> list => [.. list.Select(edge => edge.AsNumber())],
            _ => [.. Enumerable.Range(0, count).Select(index => index * bands.AsPositive())],
        };
        Setting blamed = bands ?? spec["matrix"]!;
        if (edges.Length != count)
        {
            throw blamed.Error(
                $"the matrix has {count} bands, not {edges.Length}",
                "Give the age at which each starts; the last has no end."
            );
        }
        if (edges[0] != 0 || !MatrixLayouts.Rises(edges))
        {
            throw blamed.Error("the bands must start at age 0 and rise", "Put them in order.");
        }
        if (labels?.SequenceEqual(edges) == false)
        {
            throw blamed.Error(
                $"the matrix is labelled with bands that start at {string.Join(", ", labels.Select(Numbers.Show))}",
                "Remove 'bands'."
            );
        }
        return edges;
    }

    private static (double[][], double[]?) Square(Section spec, InputFiles files) =>
        spec["matrix"]!.Value is IReadOnlyList<Setting> rows
            ? ([.. rows.Select(row => row.AsList().Select(cell => cell.AsNumber()).ToArray())], null)
            : MatrixLayouts.Square(TableInput.Open(spec["matrix"]!, spec, files));

    private static (double[][], double[]?) Long(Section spec, InputFiles files)
    {
        Setting participant = spec.Require("participant", "\"age_contactor\"");
        Setting contact = spec.Require("contact", "\"age_contactee\"");
        Setting value = spec.Require("value", "\"contacts\"");
        NamedTable table = TableInput.OpenNamed(spec["matrix"]!, spec, files, participant, contact, value);
        return MatrixLayouts.Long(table, participant.AsLocatedText(), contact.AsLocatedText(), value.AsLocatedText());
    }
}
