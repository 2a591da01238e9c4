using System.Text;

namespace LsgoActors.Problems.Files;

/// <summary>
/// Joins Latin letters with accents that are stored apart, as macOS may do. <see cref="string.Normalize()"/> does
/// nothing in the command, which runs without the system's Unicode library.
/// </summary>
internal static class Accents
{
    /// <summary>The decompositions of U+00C0 to U+017F, by their combining mark.</summary>
    private static readonly Dictionary<char, (string Bare, string Accented)> Letters = new()
    {
        ['\u0300'] = ("AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ['\u0301'] = ("AEIOUYaeiouyCcLlNnRrSsZz", "ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹź"),
        ['\u0302'] = ("AEIOUaeiouCcGgHhJjSsWwYy", "ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ"),
        ['\u0303'] = ("ANOanoIiUu", "ÃÑÕãñõĨĩŨũ"),
        ['\u0304'] = ("AaEeIiOoUu", "ĀāĒēĪīŌōŪū"),
        ['\u0306'] = ("AaEeGgIiOoUu", "ĂăĔĕĞğĬĭŎŏŬŭ"),
        ['\u0307'] = ("CcEeGgIZz", "ĊċĖėĠġİŻż"),
        ['\u0308'] = ("AEIOUaeiouyY", "ÄËÏÖÜäëïöüÿŸ"),
        ['\u030A'] = ("AaUu", "ÅåŮů"),
        ['\u030B'] = ("OoUu", "ŐőŰű"),
        ['\u030C'] = ("CcDdEeLlNnRrSsTtZz", "ČčĎďĚěĽľŇňŘřŠšŤťŽž"),
        ['\u0327'] = ("CcGgKkLlNnRrSsTt", "ÇçĢģĶķĻļŅņŖŗŞşŢţ"),
        ['\u0328'] = ("AaEeIiUu", "ĄąĘęĮįŲų"),
    };

    /// <summary>One spelling for comparing names.</summary>
    public static string Composed(string name)
    {
        if (Ascii.IsValid(name)) return name;
        var composed = new StringBuilder();
        foreach (char c in name)
        {
            bool isMark = Letters.TryGetValue(c, out var letters) && composed.Length > 0;
            int place = isMark ? letters.Bare.IndexOf(composed[^1]) : -1;
            if (place < 0) composed.Append(c);
            else composed[^1] = letters.Accented[place];
        }
        return composed.ToString();
    }
}
