namespace LsgoActors.Problems;

/// <summary>Compares the fingerprints of a problem. They are stored, so the wording of their parts is fixed.</summary>
internal static class Fingerprints
{
    /// <summary>
    /// Stands instead of a digest for a file that the program writes, and matches whatever it was before.
    /// </summary>
    public const string Written = "written by the program";

    private const string ArgumentPrefix = "the file ";

    /// <summary>The part for a file that an argument of the command names.</summary>
    public static string ArgumentFile(string name) => ArgumentPrefix + name;

    /// <summary>The part for a file under the key <c>files</c>.</summary>
    public static string ListedFile(string name) => $"the listed file {name}";

    /// <summary>The parts that differ, in words that fit "... changed".</summary>
    public static IEnumerable<string> Differences(
        IReadOnlyDictionary<string, string> before, IReadOnlyDictionary<string, string> now)
    {
        foreach (string part in before.Keys.Union(now.Keys))
        {
            string? old = before.GetValueOrDefault(part), current = now.GetValueOrDefault(part);
            // A run that began without the file did not need it as input.
            bool isNewOutput = old is null && IsArgumentFile(part);
            if (old != current && old != Written && current != Written && !isNewOutput) yield return part;
        }
    }

    /// <summary>
    /// The remedy if a changed file may be the program's own output, to follow a sentence. Otherwise empty.
    /// </summary>
    public static string Advice(IEnumerable<string> changes)
    {
        var names = changes.Where(IsArgumentFile).Select(part => part[ArgumentPrefix.Length..]);
        return names.FirstOrDefault(name => !Programs.ProgramFiles.IsScript(name)) is { } output
            ? $" If the program itself writes that file, add writes = [\"{output}\"] below [objective]."
            : "";
    }

    private static bool IsArgumentFile(string part) => part.StartsWith(ArgumentPrefix, StringComparison.Ordinal);
}
