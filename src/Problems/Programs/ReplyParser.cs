using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Programs;

/// <summary>
/// Reads one number of a program's reply, as C, Fortran, Python, Java, R or .NET prints it.
/// </summary>
internal static partial class ReplyParser
{
    public const string DecimalCommaAdvice = "Write a decimal point, not a comma; setting LC_ALL=C may do it.";

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create("0123456789+-.eE");

    public static bool TryRead(ReadOnlySpan<char> word, out double value)
    {
        bool isUsual = !word.ContainsAnyExcept(NumberCharacters);
        if (isUsual && double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out value)) return true;

        string text = word.ToString().Replace('\u2212', '-');
        string plain = BareExponent().Replace(text.Replace('D', 'e').Replace('d', 'e'), "e");
        if (!plain.AsSpan().ContainsAnyExcept(NumberCharacters))
            return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        if (Infinity().IsMatch(text))
        {
            value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }
        value = double.NaN;
        return NotANumber().IsMatch(text);
    }

    /// <summary>Says why a line is no value, to follow "The program".</summary>
    public static string Fault(string line) => $"wrote {Text.Quote(line)} where a number was expected. {Advice(line)}";

    /// <summary>Whether <see cref="OutputLines"/> has marked the line as longer than its limit.</summary>
    public static bool WasCut(string line, int limit) =>
        line.EndsWith("...", StringComparison.Ordinal) && line.Length > limit / 4;

    private static string Advice(string line)
    {
        const int limit = OutputLines.DefaultLongestLine;
        if (WasCut(line, limit)) return $"The limit for a reply is {limit} bytes.";

        bool hasDecimalComma = line.Count(c => c == ',') == 1 && TryRead(line.Replace(',', '.'), out _);
        if (hasDecimalComma) return DecimalCommaAdvice;

        string[] words = line.Split([' ', '\t', ';', ','], StringSplitOptions.RemoveEmptyEntries);
        bool hasSeveralNumbers = words.Length > 1 && words.All(word => TryRead(word, out _));
        if (!hasSeveralNumbers) return "Send banners and logs to standard error.";
        return $"It must write one number, not {words.Length}. "
            + "For more, state residuals, terms or [[constraints]] in the problem file.";
    }

    /// <summary>Fortran leaves out the letter before an exponent of three digits, as in 0.15-101.</summary>
    [GeneratedRegex(@"(?=[+-][1-3][0-9]{2}\z)(?<=\.[0-9]+)")]
    private static partial Regex BareExponent();

    [GeneratedRegex(
        @"^[+-]?(inf|infinity|\u221E|1\.#INF0*)\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Infinity();

    [GeneratedRegex(
        @"^[+-]?(nan(\(\w*\))?|NA|1\.#(IND|QNAN)0*)\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NotANumber();
}
