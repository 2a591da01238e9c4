using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Programs;

/// <summary>Reads the line with which a program answers: one number as C, Fortran, Python, Java, R or .NET prints it.</summary>
internal static partial class ReplyParser
{
    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create("0123456789+-.eE");

    public static bool TryRead(string line, out double value)
    {
        string text = line.Replace('\u2212', '-');
        string plain = BareExponent().Replace(text.Replace('D', 'e').Replace('d', 'e'), "e");
        if (!plain.AsSpan().ContainsAnyExcept(NumberCharacters)) return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        bool isInfinite = Infinity().IsMatch(text);
        value = !isInfinite ? double.NaN : text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return isInfinite || NotANumber().IsMatch(text);
    }

    /// <summary>Says why a line is no value, to follow "The program".</summary>
    public static string Fault(string line)
    {
        string[] words = line.Split([' ', '\t', ';', ','], StringSplitOptions.RemoveEmptyEntries);
        string advice =
            line.EndsWith("...", StringComparison.Ordinal) && line.Length > OutputLines.LongestLine / 4 ? $"The limit for a reply is {OutputLines.LongestLine} bytes."
            : line.Count(c => c == ',') == 1 && TryRead(line.Replace(',', '.'), out _) ? "Write a decimal point, not a comma; setting LC_ALL=C may do it."
            : words.Length > 1 && words.All(word => TryRead(word, out _)) ? $"It must write one number, not {words.Length}."
            : "Send banners and logs to standard error.";
        return $"wrote {Text.Quote(line)} where a number was expected. {advice}";
    }

    /// <summary>Fortran leaves out the letter before an exponent of three digits, as in 0.15-101.</summary>
    [GeneratedRegex(@"(?=[+-][1-3][0-9]{2}\z)(?<=\.[0-9]+)")]
    private static partial Regex BareExponent();

    [GeneratedRegex(@"^[+-]?(inf|infinity|\u221E|1\.#INF0*)\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Infinity();

    [GeneratedRegex(@"^[+-]?(nan(\(\w*\))?|NA|1\.#(IND|QNAN)0*)\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NotANumber();
}
