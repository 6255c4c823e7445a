using System.CommandLine;
using System.Reflection;
using HepBGpu.Cli.Terminal;

namespace HepBGpu.Cli.Commands;

internal static class ExamplesCommand
{
    private const string Prefix = "examples/";

    public static Command Create(Session session)
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "Where to put them.",
            DefaultValueFactory = _ => "examples",
        };
        var command = new Command(
            "examples",
            "Write the example scenarios, with their models and tables, into a folder."
        )
        {
            folder,
        };
        Option<bool> force = command.With(
            new Option<bool>("--force") { Description = "Replace files that differ from the examples." }
        );
        command.SetAction(parsed =>
        {
            List<(string Path, byte[] Bytes)> files =
            [
                .. Embedded().Select(file => (Path.Combine(parsed.GetRequiredValue(folder), file.Name), file.Bytes)),
            ];
            files.ForEach(file => RefuseObstacle(file.Path, file.Bytes, parsed.GetValue(force)));
            foreach ((string path, byte[] bytes) in files)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
                File.WriteAllBytes(path, bytes);
                session.Output.WriteLine(path);
            }
        });
        return command;
    }

    private static IEnumerable<(string Name, byte[] Bytes)> Embedded()
    {
        Assembly program = typeof(ExamplesCommand).Assembly;
        foreach (
            string resource in program
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
        )
        {
            using Stream stream = program.GetManifestResourceStream(resource)!;
            byte[] bytes = new byte[stream.Length];
            stream.ReadExactly(bytes);
            yield return (Path.Combine(resource[Prefix.Length..].Split('/', '\\')), bytes);
        }
    }

    private static void RefuseObstacle(string path, byte[] bytes, bool force)
    {
        for (
            string? parent = Path.GetDirectoryName(path);
            !string.IsNullOrEmpty(parent);
            parent = Path.GetDirectoryName(parent)
        )
        {
            if (File.Exists(parent))
            {
                throw new InputException($"{parent}: this is a file, and a folder is needed. Choose another folder.");
            }
        }
        if (
            Directory.Exists(path)
            || (!force && File.Exists(path) && !File.ReadAllBytes(path).AsSpan().SequenceEqual(bytes))
        )
        {
            throw new InputException(
                $"{path}: this exists and differs from the example, so nothing was written. "
                    + "Choose another folder, or pass --force to replace files."
            );
        }
    }
}
