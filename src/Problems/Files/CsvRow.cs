using System.Text.RegularExpressions;

namespace LsgoActors.Problems.Files;

/// <param name="Line">Counted from 1.</param>
/// <param name="Cells">Without their quotes and padding.</param>
/// <param name="Raw">The text that they were read from.</param>
internal readonly partial record struct CsvRow(int Line, string[] Cells, string Raw)
{
    /// <summary>Empty where the row or the file has no such column.</summary>
    public string this[int place] => place >= 0 && place < Cells.Length ? Cells[place] : "";

    /// <summary>
    /// A typed cell such as <c>"cast iron" steel</c> is not valid CSV. The parser drops its quotes; this keeps them.
    /// </summary>
    public string WithQuotes(int place, string separator)
    {
        if (this[place].Length == 0 || !Raw.Contains('"')) return this[place];
        char mark = separator == CsvHeader.Blanks ? '\t' : separator[0];
        var rest = Raw.AsSpan();
        for (int column = 0; ; column++)
        {
            rest = rest.TrimStart(' ');
            int quoted = LengthOfQuotedStart(rest);
            int end = rest[quoted..].IndexOf(mark);
            var field = end < 0 ? rest : rest[..(quoted + end)];
            bool goesOnAfterQuote = quoted > 0 && field.Trim().Length > quoted;
            if (column == place && goesOnAfterQuote) return field.Trim().ToString();
            if (column == place || end < 0) return this[place];
            rest = rest[(field.Length + 1)..];
        }
    }

    private static int LengthOfQuotedStart(ReadOnlySpan<char> text)
    {
        var matches = QuotedStart().EnumerateMatches(text);
        return matches.MoveNext() ? matches.Current.Length : 0;
    }

    [GeneratedRegex("^(\"[^\"]*\")+")]
    private static partial Regex QuotedStart();
}
