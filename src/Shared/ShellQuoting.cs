namespace LsgoActors.Shared;

/// <summary>Commands for a user to copy into this platform's shell.</summary>
internal static class ShellQuoting
{
    public static string Line(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted));

    public static string Quoted(string word)
    {
        if (word.Length > 0 && word.All(NeedsNoQuotes)) return word;
        string printable = string.Join('\n', word.Split('\n').Select(Text.Printable));
        return OperatingSystem.IsWindows()
            ? "\"" + printable.Replace("\"", "\\\"") + "\""
            : "'" + printable.Replace("'", "'\\''") + "'";
    }

    private static bool NeedsNoQuotes(char c) => char.IsAsciiLetterOrDigit(c) || "_-+=.,:/@{}".Contains(c);
}
