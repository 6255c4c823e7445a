using HepBGpu.Core;
using HepBGpu.Models.Syntax;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace HepBGpu.Scenarios.Toml;

/// <summary>Reads TOML into sections that remember where each key and value was written.</summary>
internal sealed class TomlReader(SourceText source)
{
    // Only the reader holds what its sections are views of, so they stop changing when it is done.
    private readonly Dictionary<Section, OrderedDictionary<string, Setting>> contents = [];
    private readonly Dictionary<(Section, string), List<Setting>> lists = [];

    public Section Read()
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(source.Text, source.Name, validate: false);
        }
        catch (TomlException fault)
        {
            throw source
                .At(0)
                .Error(
                    $"this is not valid TOML: {fault.Message}",
                    "A scenario needs lists and tables only a few deep."
                );
        }
        if (
            document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error)
            is DiagnosticMessage first
        )
        {
            Location place = source.At(first.Span.Offset, 1);
            throw place.Error(
                $"this is not valid TOML: {first.Message[..Math.Min(first.Message.Length, 200)]}",
                Mend(place)
            );
        }

        Section root = NewSection("", source.At(0));
        AddAll(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            List<NamePhrase> path = PathOf(table.Name!);
            AddAll(
                table is TableArraySyntax ? Append(Descend(root, path[..^1]), path[^1]) : Descend(root, path),
                table.Items
            );
        }
        return root;
    }

    private Section NewSection(string title, Location location)
    {
        OrderedDictionary<string, Setting> settings = [];
        var section = new Section(title, location, settings);
        contents[section] = settings;
        return section;
    }

    private Section Descend(Section section, IEnumerable<NamePhrase> path)
    {
        foreach (NamePhrase key in path)
        {
            if (section[key.Name] is null)
            {
                contents[section][key.Name] = new Setting(
                    key,
                    NewSection(section.TitleOf(key.Name), key.Location),
                    key.Location
                );
            }
            section = section[key.Name]!.AsSection();
        }
        return section;
    }

    /// <summary>Adds a table to the list that [[key]] builds.</summary>
    private Section Append(Section parent, NamePhrase key)
    {
        Section section = NewSection(parent.TitleOf(key.Name), key.Location);
        if (!lists.TryGetValue((parent, key.Name), out List<Setting>? list))
        {
            lists[(parent, key.Name)] = list = [.. parent[key.Name]?.AsList() ?? []];
        }
        list.Add(new Setting(key, section, key.Location));
        contents[parent][key.Name] = new Setting(key, list, key.Location);
        return section;
    }

    private string Mend(Location place)
    {
        string line = source.Text.Split('\n')[place.Line - source.FirstLine].Split('#')[0];
        string value = line[(line.IndexOf('=', StringComparison.Ordinal) + 1)..].Trim();
        return value switch
        {
            _ when line.AsSpan().ContainsAny("“”‘’") => "Replace the curly quotes with straight ones.",
            _ when line.Contains('\\', StringComparison.Ordinal) =>
                "Write a path with forward slashes, or in single quotes.",
            ['.', ..] or [.., '.'] => "A number needs a digit on each side of its point: 0.5.",
            [_, ..] when value.All(letter => char.IsDigit(letter) || letter == ',') =>
                "Write decimals with a point, and no thousands separators.",
            _ => "Write key = value, with text and expressions in double quotes: beta = \"0.3 * exp(-a / 40)\".",
        };
    }

    private void AddAll(Section section, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            List<NamePhrase> path = PathOf(pair.Key!);
            Section owner = Descend(section, path[..^1]);
            NamePhrase key = path[^1];
            if (owner[key.Name] is Setting earlier)
            {
                throw key.Location.Error(
                    $"'{key.Name}' is already set, on line {earlier.Name.Location.Line}",
                    "Remove one of them."
                );
            }
            contents[owner][key.Name] = Convert(owner, key, pair.Value!);
        }
    }

    private Setting Convert(Section owner, NamePhrase key, ValueSyntax syntax)
    {
        Location location = Locate(syntax);
        object value = syntax switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax whole => (double)whole.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax list => list.Items.Select(item => Convert(owner, key, item.Value!)).ToList(),
            InlineTableSyntax => NewSection(owner.TitleOf(key.Name), location),
            _ => throw location.Error(
                "a scenario has no dates or times of day",
                "Give the year as a number, such as 1990.5."
            ),
        };
        if (syntax is InlineTableSyntax inline)
        {
            AddAll((Section)value, inline.Items.Select(item => item.KeyValue!));
        }
        return new Setting(key, value, location);
    }

    private List<NamePhrase> PathOf(KeySyntax key) =>
        key.DotKeys.ChildrenCount < Limits.Nesting
            ? [NameOf(key.Key!), .. key.DotKeys.Select(item => NameOf(item.Key!))]
            : throw Locate(key).Error($"this key nests more than {Limits.Nesting} deep", "Shorten it.");

    private NamePhrase NameOf(BareKeyOrStringValueSyntax key) =>
        new((key is BareKeySyntax bare ? bare.Key?.Text : ((StringValueSyntax)key).Value) ?? "", Locate(key));

    private Location Locate(SyntaxNode node) => source.At(node.Span.Offset, node.Span.Length);
}
