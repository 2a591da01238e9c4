using System.Text;
using System.Text.RegularExpressions;

namespace LsgoActors.Problems.Files;

/// <summary>
/// An array or a JSON value, from its first bracket to the one that closes it, over any number of lines.
/// </summary>
internal sealed partial class BracketedText(string path, int line, Bounds bounds, Action<string>? onNotice)
{
    private readonly StringBuilder _text = new();
    private int _depth;

    public int Line => line;

    /// <summary>A spreadsheet's #DIV/0! or #N/A is a bad value, and must not take its line away as a comment.</summary>
    public static bool IsCommentAt(string text, int index) =>
        index < text.Length && text[index] == '#' && !SpreadsheetError().IsMatch(text.AsSpan(index));

    public static string WithoutComment(string text)
    {
        bool isQuoted = false;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '"') isQuoted = !isQuoted;
            else if (!isQuoted && IsCommentAt(text, i)) return text[..i].TrimEnd();
        }
        return text;
    }

    public static void RefuseIfShortened(string text, string path, int line)
    {
        if (!Ellipsis().IsMatch(text)) return;
        throw TextFile.Error(
            path, line, "The array was printed with '...' in place of some of its numbers. "
                + "Save it whole, as numpy.savetxt does.");
    }

    /// <returns>Whether the first bracket is closed now.</returns>
    public bool AddAndClose(string text)
    {
        text = WithoutComment(text);
        bool isQuoted = false;
        for (int i = 0; i < text.Length; i++)
        {
            if (isQuoted && text[i] == '\\') i++;
            else if (text[i] == '"') isQuoted = !isQuoted;
            else if (!isQuoted) _depth += text[i] switch { '[' or '(' or '{' => 1, ']' or ')' or '}' => -1, _ => 0 };
        }
        _text.Append(text).Append('\n');
        if (_text.Length > FileLimits.Bytes)
        {
            throw TextFile.Error(
                path, line, $"The bracket is not closed within the limit of {FileLimits.Mebibytes} MiB.");
        }
        return _depth <= 0;
    }

    public List<PointRow> Rows()
    {
        string text = NumpyScalar().Replace(_text.ToString(), "$1");
        if (ObjectStart().IsMatch(text)) return new JsonPoints(path, line, bounds).In(text);
        text = NumpyOption().Replace(text, "");
        // Brackets around single cells, as accountants write negative numbers, are no array.
        bool hasSeveralPairs = text[0] == '(' && text.IndexOf(')') < text.LastIndexOf('(');
        bool isNested = text.StartsWith("((", StringComparison.Ordinal);
        if (hasSeveralPairs && !isNested) return [new PointRow(line, text.Trim())];
        if (!Punctuation().IsMatch(Innermost().Replace(text, "")))
            return [new PointRow(line, text.Replace('\n', ' ').Trim())];

        List<PointRow> rows = [];
        int number = line;
        int counted = 0;
        foreach (Match array in Innermost().Matches(text))
        {
            number += text.AsSpan(counted..array.Index).Count('\n');
            counted = array.Index;
            rows.AddRange(RowsOf(array.Groups["cells"].Value, number));
        }
        return rows;
    }

    /// <summary>
    /// A new line or a semicolon ends a row in MATLAB and Julia. Elsewhere it only continues the one point.
    /// </summary>
    private PointRow[] RowsOf(string cells, int number)
    {
        // MATLAB continues a line behind three dots.
        cells = cells.Replace("...\n", " ");
        RefuseIfShortened(cells, path, number);
        var whole = new PointRow(number, cells.Replace('\n', ' ').Trim()).WithNamesRead();
        PointRow[] split = [.. SplitRows(cells, number)];
        if (whole.Names is not null || split.Length < 2) return [whole];

        bool isOnePoint = whole.Cells().Length == bounds.Dimension;
        bool isMatrix = split[0].Cells().Length == bounds.Dimension;
        if (!isMatrix) return [whole];
        if (!isOnePoint || !split.All(IsOneNumber)) return split;
        onNotice?.Invoke(
            $"{TextFile.Where(path, number)} is read as one point with decimal commas. "
            + "For a matrix, put spaces between the numbers.");
        return [whole];
    }

    private static IEnumerable<PointRow> SplitRows(string cells, int firstLine) =>
        from text in cells.Split('\n').Index()
        from row in text.Item.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        select new PointRow(firstLine + text.Index, row);

    private static bool IsOneNumber(PointRow row) => !row.Text.Contains(' ') && NumberReader.IsNumber(row.Text);

    [GeneratedRegex(@"^#([\p{Lu}/0]{3,12}[!?]|N/?[AVDB]\b)")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"(^|[\s,])(\.\.\.|\u2026|\u22EE)([\s,]|\z)")]
    private static partial Regex Ellipsis();

    [GeneratedRegex(@"\b(?:np|numpy)\.(?:float|int)[0-9]+\(([^()]{1,100})\)")]
    private static partial Regex NumpyScalar();

    [GeneratedRegex(@",\s{0,100}(dtype=[\w.]+|shape=\([0-9, ]*\))")]
    private static partial Regex NumpyOption();

    [GeneratedRegex(@"^[\[\s]*\{\s*[""']")]
    private static partial Regex ObjectStart();

    [GeneratedRegex(@"[\[({](?<cells>[^\[\](){}]*)[\])}]")]
    private static partial Regex Innermost();

    /// <summary>What may stand around the innermost arrays.</summary>
    [GeneratedRegex(@"^(?>[\s\[\](){},;']+|(np\.|numpy\.)?array|tensor|c|Float(32|64)|Int64|Any)*\z")]
    private static partial Regex Punctuation();
}
