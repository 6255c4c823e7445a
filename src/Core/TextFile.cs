using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;

namespace HepBGpu.Core;

/// <summary>
/// The one place that decodes input: UTF-8, UTF-16 or UTF-32 with or without a mark, else Windows-1252.
/// </summary>
internal static class TextFile
{
    private const int SniffedBytes = 1 << 16;

    /// <summary>Reads a scenario or model file, and gives the SHA-256 of its bytes.</summary>
    public static SourceText Read(string path, string what, out string hash)
    {
        using FileStream file = Open(path, what);

        // Pipes and devices have no length, so the limit is on what is read.
        using var bytes = new MemoryStream();
        byte[] buffer = new byte[1 << 14];
        while (file.Read(buffer) is > 0 and int count)
        {
            bytes.Write(buffer, 0, count);
            if (bytes.Length > Limits.FileBytes)
            {
                throw TooLarge(path, what);
            }
        }
        hash = Convert.ToHexStringLower(SHA256.HashData(bytes.GetBuffer().AsSpan(0, (int)bytes.Length)));
        using StreamReader reader = Decode(bytes);
        return FromString(path, reader.ReadToEnd(), what);
    }

    /// <summary>The SHA-256 that a text would have as a file.</summary>
    public static string HashOf(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    public static SourceText FromString(string name, string text, string what)
    {
        if (text.Length > Limits.FileBytes)
        {
            throw TooLarge(name, what);
        }
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException(
                $"{name}: this is not a text file, so it cannot be a {what}. "
                    + "Check the path, or save the file as UTF-8 text."
            );
        }

        // Text pasted from a page or a PDF brings no-break spaces; DOS tools end a file with Ctrl-Z.
        return new SourceText(
            name,
            text.TrimStart('\uFEFF')
                .TrimEnd('\u001A')
                .Replace("\r\n", "\n", StringComparison.Ordinal)
                .Replace('\r', '\n')
                .Replace('\u00A0', ' ')
        );
    }

    public static FileStream Open(string path, string what)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{path}: cannot read the {what}: "
                    + fault switch
                    {
                        _ when Directory.Exists(path) => "it is a folder. Give the path of a file.",
                        FileNotFoundException or DirectoryNotFoundException =>
                            $"there is no such file. {NearbyFile(path)}",
                        _ => fault.Message,
                    }
            );
        }
    }

    public static StreamReader Decode(Stream stream)
    {
        byte[] head = new byte[SniffedBytes];
        stream.Position = 0;
        int count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        Encoding? encoding = Wide(head.AsSpan(0, count));

        // The first letter outside ASCII tells UTF-8 from Windows-1252, and in a list of countries it may come late.
        while (encoding is null && count == head.Length && Ascii.IsValid(head))
        {
            count = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        }
        stream.Position = 0;
        return new StreamReader(
            stream,
            encoding ?? Narrow(head.AsSpan(0, count)),
            detectEncodingFromByteOrderMarks: true
        );
    }

    private static Encoding? Wide(ReadOnlySpan<byte> head) =>
        head switch
        {
            [not 0, 0, _, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, _, ..] => Encoding.BigEndianUnicode,
            _ => head.Contains((byte)0) ? Encoding.UTF8 : null,
        };

    private static Encoding Narrow(ReadOnlySpan<byte> bytes) =>
        Utf8.ToUtf16(
            bytes,
            new char[bytes.Length],
            out _,
            out _,
            replaceInvalidSequences: false,
            isFinalBlock: bytes.Length < SniffedBytes
        ) == System.Buffers.OperationStatus.InvalidData
            ? CodePagesEncodingProvider.Instance.GetEncoding(1252)!
            : Encoding.UTF8;

    private static InputException TooLarge(string name, string what) =>
        new(
            $"{name}: a {what} may hold at most {Limits.FileBytes >> 20} MB. "
                + "Check the path; long lists of members belong in a table file."
        );

    public static string NearbyFile(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";
        IEnumerable<string> files = Directory.Exists(folder)
            ? Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Take(10_000)
            : [];
        return Spelling.Closest(Path.GetFileName(path), files.Select(file => Path.GetFileName(file))) is string near
            ? $"Did you mean '{near}'?"
            : "Check the path.";
    }
}
