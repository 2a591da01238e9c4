namespace LsgoActors.Reports.Exports;

/// <summary>Makes labels into names that are safe on every file system and in a shell.</summary>
internal static class SafeFileNames
{
    private const int Longest = 60;

    private static readonly string[] WindowsDevices =
    [
        "con", "prn", "aux", "nul",
        .. Enumerable.Range(0, 10).SelectMany(digit => new[] { $"com{digit}", $"lpt{digit}" }),
    ];

    public static string Plain(string label)
    {
        var safe = label.Take(Longest).Select(c => char.IsAsciiLetterOrDigit(c) || c is '+' or '_' ? c : '-');
        string plain = string.Concat(safe).Trim('-');
        return plain.Length > 0 ? plain : "unnamed";
    }

    /// <summary>A name of its own for each label, even where case is ignored.</summary>
    public static Dictionary<string, string> For(IEnumerable<string> labels)
    {
        var taken = new HashSet<string>(WindowsDevices, StringComparer.OrdinalIgnoreCase);
        return labels.ToDictionary(label => label, label =>
        {
            string name = Plain(label);
            for (int number = 2; !taken.Add(name); number++) name = $"{Plain(label)}-{number}";
            return name;
        });
    }
}
