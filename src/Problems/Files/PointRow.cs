using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>A point, a header or a piece of a point, without the notation that was around it.</summary>
/// <param name="Line">Where it begins.</param>
/// <param name="Text">Its cells and what separates them.</param>
internal sealed partial record PointRow(int Line, string Text)
{
    /// <summary>Enough to tell how long a wrong line is, without a string for each cell of an absurd one.</summary>
    private const int MostCells = 2 * Limits.Dimension;

    /// <summary>One for each cell, if the notation names its values.</summary>
    public string[]? Names { get; init; }

    /// <summary>Its categories are positions, as in a result's best_x, even where labels look like numbers.</summary>
    public bool HasPositions { get; init; }

    /// <summary>numpy writes a header as a comment.</summary>
    public bool IsComment { get; init; }

    /// <summary>
    /// The blank that its line begins with. pandas and R indent a header to make room for the rows' labels.
    /// </summary>
    public char? Indent { get; init; }

    /// <summary>A comma separates only where nothing else does, so "1,5 2,5" and "1,5;2,5" are two numbers.</summary>
    public string[] Cells()
    {
        string line = Text.TrimEnd(',', ';', ' ', '\t');
        if (line.Contains(';')) return Unquoted(line.Split(';', MostCells));
        string[] words = line.Split([' ', '\t'], MostCells, StringSplitOptions.RemoveEmptyEntries);
        bool commasSeparate = words.Length == 1 || words.Any(word => word.StartsWith(',') || word.EndsWith(','));
        return commasSeparate ? CellsBetween(',') : Unquoted(words);

        static string[] Unquoted(string[] cells) => Array.ConvertAll(cells, cell => cell.Trim(' ', '\t', '"'));
    }

    /// <summary>A cell in double quotes may hold the separator. A space stands for any run of blanks.</summary>
    public string[] CellsBetween(char separator)
    {
        string line = Text.TrimEnd(separator, ' ', '\t');
        List<string> cells = separator == '\t' && Indent == '\t' ? [""] : [];
        bool isQuoted = false;
        for (int i = 0, start = 0; i <= line.Length && cells.Count < MostCells; i++)
        {
            if (i < line.Length && line[i] == '"') isQuoted = !isQuoted;
            bool isEnd = i == line.Length
                || (!isQuoted && (line[i] == separator || (separator == ' ' && line[i] == '\t')));
            if (!isEnd) continue;
            if (separator != ' ' || i > start) cells.Add(line[start..i].Trim(' ', '\t', '"'));
            start = i + 1;
        }
        return [.. cells];
    }

    /// <summary>Takes <c>a = 1, b = 2</c> for a row with names, and leaves any other as it is.</summary>
    public PointRow WithNamesRead()
    {
        if (!Text.Contains('=') || Assignments().Match(Text) is not { Success: true } match) return this;
        return this with
        {
            Names = [.. match.Groups["name"].Captures.Select(name => name.Value.Trim(' ', '\t', '"', '`'))],
            Text = string.Join(';', match.Groups["value"].Captures.Select(value => value.Value)),
        };
    }

    [GeneratedRegex(
        @"^(?>(?<name>[^=,;]{1,200})=>?\s*"
        + @"(?<value>""[^""]*""|'[^']*'|[^\s=,;]+(,[0-9]+(?=\s|;|\z))?)[\s,;]*)+\z")]
    private static partial Regex Assignments();
}
