using HepBGpu.Core;

namespace HepBGpu.Scenarios.Toml;

/// <summary>A TOML table, in the order written. A change gives a new one.</summary>
internal sealed class Section(string title, Location location, IReadOnlyDictionary<string, Setting> settings)
{
    /// <summary>An empty table.</summary>
    public Section(string title, Location location)
        : this(title, location, new OrderedDictionary<string, Setting>()) { }

    public string Title { get; } = title;
    public Location Location { get; } = location;
    public IEnumerable<Setting> Settings => settings.Values;

    /// <summary>What a later scenario or the command line has replaced.</summary>
    public IReadOnlyList<Setting> Overridden { get; private init; } = [];

    public Setting? this[string key] => settings.GetValueOrDefault(key);

    public Section With(params IEnumerable<Setting> added)
    {
        OrderedDictionary<string, Setting> copy = new(settings);
        foreach (Setting setting in added)
        {
            copy[setting.Key] = setting;
        }
        return new Section(Title, Location, copy) { Overridden = Overridden };
    }

    /// <summary>Sets keys, remembers what they replace, and takes out those that cannot stand beside them.</summary>
    public Section OverriddenBy(params IEnumerable<Setting> later)
    {
        OrderedDictionary<string, Setting> copy = new(settings);
        List<Setting> replaced = [.. Overridden];
        foreach (Setting setting in later)
        {
            copy.Remove(ScenarioKeys.ExcludedBy(Title, setting.Key));
            if (copy.TryGetValue(setting.Key, out Setting? earlier))
            {
                replaced.Add(earlier);
            }
            copy[setting.Key] = setting;
        }
        return new Section(Title, Location, copy) { Overridden = replaced };
    }

    public string TitleOf(string key) => Title.Length == 0 ? key : $"{Title}.{key}";

    /// <summary>The table under a key, or an empty one.</summary>
    public Section Child(string key) => this[key]?.AsSection() ?? new Section(TitleOf(key), Location);

    public Setting Require(string key, string example) =>
        this[key]
        ?? throw Location.Error(
            $"{(Title.Length == 0 ? "the scenario" : $"[{Title}]")} needs '{key}'",
            $"For example: {key} = {example}"
        );

    /// <summary>Refuses any other key, since a key that is ignored changes a result silently.</summary>
    public Section Allow(params string[] keys)
    {
        Setting? stray = Settings.FirstOrDefault(setting => !keys.Contains(setting.Key));
        return stray is null
            ? this
            : throw stray.Name.Location.Error(
                $"unknown key '{stray.Key}'" + (Title.Length == 0 ? "" : $" in [{Title}]"),
                MendFor(stray.Key, keys)
            );
    }

    private string MendFor(string stray, string[] keys)
    {
        if (ScenarioKeys.HomeOf(stray) is not string home || home == Title || Spelling.Closest(stray, keys) is not null)
        {
            return Spelling.Suggest(stray, keys);
        }
        return home.Length == 0
            ? "It belongs at the top of the file, above every table."
            : $"It belongs under [{home}].";
    }
}
