using System.Globalization;

namespace LsgoActors.Shared;

/// <summary>Text for files, programs and messages. None of it depends on the locale.</summary>
internal static class Text
{
    /// <summary>The shortest form that reads back as the same bits.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>As in "1 run" and "1,200 runs".</summary>
    public static string Counted(long count, string noun) => count == 1 ? $"1 {noun}" : $"{Count(count)} {noun}s";

    /// <summary>
    /// Quotes a user's text for a message: on one line, without control characters, and not too long.
    /// </summary>
    public static string Quote(ReadOnlySpan<char> text, int longest = 120)
    {
        string shown = Printable(text[..Math.Min(text.Length, longest)].ToString());
        return text.Length > longest ? $"'{shown}...'" : $"'{shown}'";
    }

    /// <summary>Quotes a path or a name, of which the user needs to see more than of other text.</summary>
    public static string QuoteLong(ReadOnlySpan<char> text) => Quote(text, longest: 400);

    /// <summary>Puts a space for each character that a terminal would act on, or that hides or reorders text.</summary>
    public static string Printable(string text)
    {
        if (!HasControl(text)) return text;
        char[] shown = text.ToCharArray();
        for (int i = 0; i < shown.Length; i++)
        {
            if (IsControlAt(text, i)) shown[i] = ' ';
        }
        return new string(shown);
    }

    /// <summary>Whether <see cref="Printable"/> would change the text. No name may hold such a character.</summary>
    public static bool HasControl(string text) => FirstControl(text) is not null;

    /// <summary>As in "U+202E", since the character itself cannot be shown. Null if there is none.</summary>
    public static string? FirstControl(string text)
    {
        for (int i = 0; i < text.Length; i++)
        {
            if (IsControlAt(text, i)) return $"U+{CodePointAt(text, i):X4}";
        }
        return null;
    }

    /// <summary>
    /// The error for a name that is not among <paramref name="choices"/>: the nearest one, then all of them.
    /// </summary>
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
            .Where(match => IsNear(match.choice, match.distance))
            .OrderBy(match => match.distance)
            .Select(match => match.choice)
            .FirstOrDefault();
    }

    private static bool IsNear(string choice, int distance) =>
        distance <= Math.Max(2, choice.Length / 2) && distance < choice.Length;

    private static bool IsControlAt(string text, int index)
    {
        int code = CodePointAt(text, index);
        // Persian, the Indic scripts and emoji are spelt with joiners and selectors. After ASCII they can only hide.
        if (code is 0x200C or 0x200D or (>= 0xFE00 and <= 0xFE0F) or (>= 0xE0100 and <= 0xE01EF))
        {
            int before = index - (char.IsLowSurrogate(text[index]) ? 2 : 1);
            return before < 0 || char.IsAscii(text[before]) || text[before] is '\u200C' or '\u200D';
        }
        bool isBlankFiller = code is 0x034F or 0x115F or 0x1160 or 0x3164 or 0xFFA0;
        return isBlankFiller || CharUnicodeInfo.GetUnicodeCategory(code)
            is UnicodeCategory.Control or UnicodeCategory.Format
            or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
    }

    /// <summary>Both halves of a surrogate pair give the pair's code point.</summary>
    private static int CodePointAt(string text, int index)
    {
        if (index > 0 && char.IsSurrogatePair(text, index - 1)) index--;
        return char.IsSurrogatePair(text, index) ? char.ConvertToUtf32(text, index) : text[index];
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
