using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>
/// A TOML table, whose keys are in lower case however they were typed. The whole file is the table on line 0.
/// </summary>
internal sealed class TomlSection(string path, int line)
{
    private readonly OrderedDictionary<string, TomlValue> _values = new(StringComparer.Ordinal);

    /// <summary>In the order of the file.</summary>
    public IEnumerable<TomlValue> Values => _values.Values;

    public TomlValue? Find(string key) => _values.GetValueOrDefault(key);

    /// <summary>If the key is missing, the message shows it with the value <paramref name="example"/>.</summary>
    public TomlValue Require(string key, string example) =>
        Find(key) ?? throw Error($"The key '{key}' is missing. Add a line such as {key} = {example}.");

    /// <summary>Refuses any other key, and suggests the nearest of these.</summary>
    public void AllowOnly(params IReadOnlyCollection<string> keys)
    {
        var unknown = Values.FirstOrDefault(value => !keys.Contains(value.Key));
        if (unknown is not null) throw unknown.Error(Text.Unknown("key", unknown.Key, keys));
    }

    public InvalidInputException Error(string message) =>
        line == 0 ? new($"{TextFile.Shown(path)}: {message}") : TextFile.Error(path, line, message);

    public void Add(TomlValue value) => _values.Add(value.Key, value);
}
