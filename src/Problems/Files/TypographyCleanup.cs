using System.Text;

namespace LsgoActors.Problems.Files;

/// <summary>Undoes what word processors and web pages do to spaces and signs.</summary>
internal static class TypographyCleanup
{
    /// <summary>
    /// The marks that copying brings along unasked. The two that override the direction are not among them.
    /// </summary>
    public static bool IsInvisible(char c) =>
        c is '\u00AD' or '\u061C' or '\u200B' or '\u200E' or '\u200F' or '\u2060' or '\uFEFF'
            or (>= '\u202A' and <= '\u202C') or (>= '\u2066' and <= '\u2069');

    /// <summary>The ASCII character that <paramref name="c"/> stands for in a number or between numbers.</summary>
    public static char Plain(char c) => c switch
    {
        < '\u0080' => c,
        '\u2212' or (>= '\u2010' and <= '\u2013') => '-',
        >= '\uFF01' and <= '\uFF5E' => (char)(c - '\uFF01' + '!'),
        _ => char.IsWhiteSpace(c) ? ' ' : c,
    };

    public static string Plain(string text)
    {
        if (Ascii.IsValid(text)) return text.Trim();
        var visible = text.Where(c => !IsInvisible(c));
        return string.Concat(visible.Select(Plain)).Trim();
    }

    /// <summary>A name without padding or invisible marks, and with ordinary spaces.</summary>
    public static string Trimmed(string text) =>
        string.Concat(text.Where(c => !IsInvisible(c)).Select(c => char.IsWhiteSpace(c) ? ' ' : c)).Trim();
}
