using System.Globalization;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Formulas.Language;

/// <summary>
/// A mistake at an offset into the formula's text. It leaves this folder as an <see cref="InvalidInputException"/>.
/// </summary>
internal sealed class FormulaException(int position, string message) : Exception(message)
{
    private const int CharactersEachSide = 36;

    /// <summary>The place and the cause, then an excerpt with a caret under it.</summary>
    public string Describe(string formula)
    {
        // What is missing at the end is shown after the last word, not on a blank line.
        int at = Math.Min(position, formula.AsSpan().TrimEnd().Length);
        var before = formula.AsSpan(0, at);
        int lineStart = before.LastIndexOf('\n') + 1;
        int restOfLine = formula.AsSpan(at).IndexOfAny('\r', '\n');
        int lineEnd = restOfLine < 0 ? formula.Length : at + restOfLine;

        int from = Math.Max(lineStart, at - CharactersEachSide);
        int to = Math.Min(lineEnd, at + CharactersEachSide);
        string lead = from > lineStart ? "  ..." : "  ";
        string excerpt = lead + Text.Printable(formula[from..to]) + (to < lineEnd ? "..." : "");
        string caret = new string(' ', lead.Length + at - from) + "^";

        string line = formula.AsSpan().TrimEnd().Contains('\n') ? $"line {Digits(before.Count('\n') + 1)}, " : "";
        return $"In the formula at {line}column {Digits(at - lineStart + 1)}: {Message}\n{excerpt}\n{caret}";
    }

    private static string Digits(int number) => number.ToString(CultureInfo.InvariantCulture);
}
