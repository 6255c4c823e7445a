using System.Globalization;
using System.IO.Compression;
using System.Xml.Linq;

namespace HepBGpu.Tests.Support;

/// <summary>Writes the least that makes an xlsx file.</summary>
internal static class Workbooks
{
    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private static readonly XNamespace Links = "http://schemas.openxmlformats.org/package/2006/relationships";

    /// <summary>
    /// Each sheet is given as plain CSV. A number that ends in % becomes a share that is formatted as a percentage.
    /// </summary>
    public static void Write(string path, params (string Name, string Csv)[] sheets)
    {
        using ZipArchive archive = ZipFile.Open(path, ZipArchiveMode.Create);
        Add(
            "xl/workbook.xml",
            new XElement(
                Main + "workbook",
                new XElement(
                    Main + "sheets",
                    sheets.Select(
                        (sheet, index) =>
                            new XElement(
                                Main + "sheet",
                                new XAttribute("name", sheet.Name),
                                new XAttribute("sheetId", index + 1),
                                new XAttribute(XName.Get("id", Office), $"r{index}")
                            )
                    )
                )
            )
        );
        Add(
            "xl/_rels/workbook.xml.rels",
            new XElement(
                Links + "Relationships",
                sheets.Select((_, index) => Link($"r{index}", "worksheet", $"worksheets/sheet{index}.xml")),
                Link("s", "styles", "styles.xml")
            )
        );
        Add("xl/styles.xml", new XElement(Main + "styleSheet", new XElement(Main + "cellXfs", Format(0), Format(9))));
        foreach ((int index, (_, string csv)) in sheets.Index())
        {
            Add(
                $"xl/worksheets/sheet{index}.xml",
                new XElement(
                    Main + "worksheet",
                    new XElement(
                        Main + "sheetData",
                        csv.Split('\n').Select(row => new XElement(Main + "row", row.Split(',').Select(Cell)))
                    )
                )
            );
        }

        void Add(string name, XElement root)
        {
            using Stream entry = archive.CreateEntry(name).Open();
            root.Save(entry);
        }
    }

    private static XElement Format(int number) => new(Main + "xf", new XAttribute("numFmtId", number));

    private static XElement Link(string id, string type, string target) =>
        new(
            Links + "Relationship",
            new XAttribute("Id", id),
            new XAttribute("Type", $"{Office}/{type}"),
            new XAttribute("Target", target)
        );

    private static XElement Cell(string text) =>
        double.TryParse(text.TrimEnd('%'), CultureInfo.InvariantCulture, out double number)
            ? new XElement(
                Main + "c",
                new XAttribute("s", text.EndsWith('%') ? 1 : 0),
                new XElement(Main + "v", text.EndsWith('%') ? number / 100 : number)
            )
            : new XElement(
                Main + "c",
                new XAttribute("t", "inlineStr"),
                new XElement(Main + "is", new XElement(Main + "t", text))
            );
}
