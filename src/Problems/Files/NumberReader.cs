using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>
/// Reads the numbers of one file, with either decimal mark. <c>1,234</c> has two readings, so the file's other
/// numbers must settle it: show them all to <see cref="Observe"/> first.
/// </summary>
/// <param name="assumesPoint">Whether <c>1.234</c> has a decimal point when nothing in the file says otherwise.</param>
internal sealed partial class NumberReader(bool assumesPoint)
{
    private static readonly SearchValues<char> PlainCharacters = SearchValues.Create("0123456789+-.eE");

    private bool _hasDecimalPoint;
    private bool _hasDecimalComma;
    private bool _hasThousands;

    public static bool IsNumber(string cell)
    {
        string text = Cleaned(cell);
        return TryRead(text, '.', out _) || TryRead(text, ',', out _);
    }

    public void Observe(string cell)
    {
        string text = Cleaned(cell);
        if (!text.Contains(',') && (_hasDecimalPoint || !text.Contains('.'))) return;
        bool fitsPoint = TryRead(text, '.', out _);
        bool fitsComma = TryRead(text, ',', out _);
        if (fitsPoint == fitsComma) return;
        _hasDecimalPoint |= fitsPoint;
        _hasDecimalComma |= fitsComma;
        _hasThousands |= text.Contains(fitsPoint ? ',' : '.');
    }

    /// <summary>
    /// Reads a cell, or gives the end of a sentence that starts with its place: "is 'abc', which ...".
    /// </summary>
    public string? Read(string cell, out double value)
    {
        string text = Cleaned(cell);
        bool fitsPoint = TryRead(text, '.', out value);
        if (fitsPoint && assumesPoint && !_hasDecimalComma && !text.Contains(',')) return null;
        bool fitsComma = TryRead(text, ',', out double withComma);
        if (!fitsPoint && !fitsComma)
        {
            return text.Length == 0
                ? "is empty."
                : $"is {Text.Quote(cell.Trim())}, which is not a finite number such as -1.5 or 2e-3.";
        }
        if (!fitsPoint) value = withComma;
        if (fitsPoint != fitsComma || value == withComma) return null;

        bool hasComma = text.Contains(',');
        bool fileHasOneMark = _hasDecimalPoint != _hasDecimalComma;
        if (fileHasOneMark && (hasComma == _hasDecimalComma || _hasThousands))
        {
            if (_hasDecimalComma) value = withComma;
            return null;
        }
        string whole = text.Replace(",", "").Replace(".", "");
        string fraction = text.Replace(',', '.');
        return $"is {Text.Quote(text)}, which could mean {fraction} or {whole}. "
            + $"Write {text}0 for the first or {whole} for the second.";
    }

    /// <summary>
    /// Drops the wrappers with which spreadsheets keep a cell as text, and turns Fortran's exponent into ours.
    /// </summary>
    private static string Cleaned(string cell)
    {
        string text = TypographyCleanup.Plain(cell);
        if (text is ['=', '"', .., '"']) text = text[2..^1];
        return text.TrimStart('\'').Replace('D', 'e').Replace('d', 'e');
    }

    private static bool TryRead(string text, char decimalMark, out double value)
    {
        value = 0;
        if (decimalMark == ',') text = text.Replace('.', '\0').Replace(',', '.').Replace('\0', ',');
        if (text.AsSpan().ContainsAnyExcept(PlainCharacters))
        {
            if (Thousands().Match(text) is not { Success: true } match) return false;
            text = text.Replace(match.Groups["mark"].Value, "");
        }
        bool isParsed = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        return isParsed && double.IsFinite(value);
    }

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<mark>[, '\u2019_])[0-9]{3}(\k<mark>[0-9]{3}){0,100}(\.[0-9]+)?\z")]
    private static partial Regex Thousands();
}
