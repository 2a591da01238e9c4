using System.Globalization;

namespace LsgoActors.Shared;

/// <summary>Text for files, programs and messages. None of it depends on the locale.</summary>
internal static class Text
{
    /// <summary>The shortest form that reads back as the same bits.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>As in "1 run" and "1,200 runs".</summary>
    public static string Counted(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Quotes a user's text for a message: on one line, without control characters, and not too long.</summary>
    public static string Quote(ReadOnlySpan<char> text, int longest = 120) =>
        $"'{Printable(text[..Math.Min(text.Length, longest)].ToString())}{(text.Length > longest ? "..." : "")}'";

    /// <summary>Replaces the characters that a terminal would act on.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>The error for a name that is not among <paramref name="choices"/>: the nearest one, then all of them.</summary>
    public static string Unknown(string what, string name, IReadOnlyCollection<string> choices)
    {
        string hint = Nearest(name, choices) is { } nearest ? $" Did you mean '{nearest}'?" : "";
        return $"Unknown {what} {Quote(name)}.{hint} Valid: {string.Join(", ", choices)}.";
    }

    /// <summary>The choice that <paramref name="name"/> is most likely a slip for, or null if none is close.</summary>
    public static string? Nearest(string name, IEnumerable<string> choices)
    {
        if (name.Length > Limits.NameLength) return null;
        string typed = name.ToLowerInvariant();
        return choices
            .Select(choice => (choice, distance: EditDistance(typed, choice.ToLowerInvariant())))
            .Where(match => match.distance <= Math.Max(2, match.choice.Length / 2) && match.distance < match.choice.Length)
            .OrderBy(match => match.distance)
            .Select(match => match.choice)
            .FirstOrDefault();
    }

    private static int EditDistance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= to.Length; j++)
            {
                int replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replaced, Math.Min(row[j], row[j - 1]) + 1);
            }
        }
        return row[^1];
    }
}
