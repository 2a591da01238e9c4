namespace LsgoActors.Problems;

/// <summary>Compares the fingerprints of a problem. They are stored, so the wording of their keys is fixed.</summary>
internal static class Fingerprints
{
    /// <summary>
    /// Stands instead of a digest for a file that the program writes, and matches whatever it was before.
    /// </summary>
    public const string Written = "written by the program";

    private const string ArgumentPrefix = "the file ";

    /// <summary>The key for a file that an argument of the command names.</summary>
    public static string ArgumentFile(string name) => ArgumentPrefix + name;

    /// <summary>The key for a file that the problem lists under <c>files</c>.</summary>
    public static string ListedFile(string name) => $"the listed file {name}";

    /// <summary>The keys whose entries differ, in words that fit "... changed".</summary>
    public static IEnumerable<string> Differences(
        IReadOnlyDictionary<string, string> before, IReadOnlyDictionary<string, string> now)
    {
        foreach (string key in before.Keys.Union(now.Keys))
        {
            string? old = before.GetValueOrDefault(key);
            string? current = now.GetValueOrDefault(key);
            // A run that began without the file did not need it as input.
            bool isNewOutput = old is null && IsArgumentFile(key);
            if (old != current && old != Written && current != Written && !isNewOutput) yield return key;
        }
    }

    /// <summary>
    /// The remedy if a changed file may be the program's own output, to follow a sentence. Otherwise empty.
    /// </summary>
    public static string Advice(IEnumerable<string> changes)
    {
        var names = changes.Where(IsArgumentFile).Select(key => key[ArgumentPrefix.Length..]);
        return names.FirstOrDefault(name => !Programs.ProgramFiles.IsScript(name)) is { } output
            ? $" If the program itself writes that file, add writes = [\"{output}\"] below [objective]."
            : "";
    }

    private static bool IsArgumentFile(string key) => key.StartsWith(ArgumentPrefix, StringComparison.Ordinal);
}
