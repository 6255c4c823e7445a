using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using HepBGpu.Core;

namespace HepBGpu.Tables.Files;

/// <summary>Streams one sheet of an xlsx or xls file, with each cell as the text that a CSV of it would hold.</summary>
internal sealed record Workbook(string Path, int Sheet) : TableFile(Path, ',')
{
    /// <summary>The shared strings are held in memory; the sheets are not.</summary>
    private const long MostUnpackedBytes = 2L << 30,
        MostStringBytes = 128 << 20;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool Recognises(Stream stream) =>
        Head(stream) is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];

    public static Workbook OpenSheet(string path, LocatedText? sheet, LocatedText file)
    {
        List<(string Name, int Index, bool IsUsed)> sheets = Guard(path, () => Sheets(path));
        if (sheet is not null)
        {
            return sheets.FindIndex(each => Plain(each.Name) == Plain(sheet.Text)) is >= 0 and int index
                ? new Workbook(path, index) { Name = file }
                : throw sheet.Error(
                    $"{path} has no sheet '{sheet.Text}'",
                    Spelling.Suggest(sheet.Text, sheets.Select(each => each.Name))
                );
        }
        sheets.RemoveAll(each => !each.IsUsed);
        return sheets.Count <= 1
            ? new Workbook(path, sheets.FirstOrDefault().Index) { Name = file }
            : throw file.Error(
                $"{path} has several sheets: {string.Join(", ", sheets.Select(each => each.Name))}",
                $"Name one, as in \"{file.Text}#{sheets[0].Name}\"."
            );
    }

    public override IEnumerable<TableRow> RowsAndComments()
    {
        using FileStream stream = TextFile.Open(Path, "table");
        using IExcelDataReader reader = Guard(Path, () => ExcelReaderFactory.CreateReader(stream));
        for (int skipped = 0; skipped < Sheet; skipped++)
        {
            Guard(Path, reader.NextResult);
        }
        for (long line = 1; Guard(Path, reader.Read); line++)
        {
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(column => TextOf(reader, column))];
            if (TableRow.Of(Path, line, string.Join(',', cells), cells) is TableRow row)
            {
                yield return row;
            }
        }
    }

    private static byte[] Head(Stream stream)
    {
        byte[] head = new byte[4];
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return head;
    }

    private static List<(string, int, bool)> Sheets(string path)
    {
        using FileStream stream = TextFile.Open(path, "table");
        if (Head(stream)[0] == 'P')
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            if (
                archive.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes
                || archive.Entries.Any(entry =>
                    entry.Name.StartsWith("sharedStrings", StringComparison.OrdinalIgnoreCase)
                    && entry.Length > MostStringBytes
                )
            )
            {
                throw new InputException(
                    $"{path}: this workbook is too large when unpacked. Save the sheet that you need as CSV."
                );
            }
        }
        stream.Position = 0;
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream);
        List<(string, int, bool)> sheets = [];
        do
        {
            sheets.Add(
                (reader.Name ?? "", sheets.Count, reader.FieldCount > 0 && reader.VisibleState is null or "visible")
            );
        } while (reader.NextResult());
        return sheets;
    }

    private static string TextOf(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            double share
                when reader.GetNumberFormatString(column)?.EndsWith("0%", StringComparison.Ordinal) == true
                    && Math.Abs(share) < 1e20 => ((decimal)share * 100).ToString(CultureInfo.InvariantCulture) + "%",
            null when reader.GetCellError(column) is not null => "#N/A",
            DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            var value => TableRow.Trim(Convert.ToString(value, CultureInfo.InvariantCulture)),
        };

    private static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault
                    is ExcelReaderException
                        or InvalidDataException
                        or XmlException
                        or FormatException
                        or EndOfStreamException
                        or ArgumentException
                        or InvalidOperationException
                        or NotSupportedException
                        or OverflowException
            )
        {
            throw new InputException(
                $"{path}: this is not a workbook that can be read; it may be damaged, locked with a password, "
                    + "or another kind of archive. Save the table as xlsx or CSV."
            );
        }
    }
}
