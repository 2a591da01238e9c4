using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace LsgoActors.Problems.Files;

/// <summary>
/// Finds the rows in what numpy, pandas, MATLAB, Octave, R and Julia print, and joins those that they wrap.
/// </summary>
internal sealed partial class PrintedRows(string path, Bounds bounds, Action<string>? onNotice)
{
    private readonly List<PointRow> _ready = [];

    /// <summary>The rows of a matrix that is printed a few columns at a time.</summary>
    private readonly List<(int Line, StringBuilder Text)> _wrapped = [];

    /// <summary>The row that the next line continues; null outside such a matrix.</summary>
    private int? _nextWrapped;

    /// <summary>The factor that MATLAB prints above an array, such as "e+03".</summary>
    private string _exponent = "";

    /// <summary>The variable that MATLAB has named on the line above its value.</summary>
    private string? _variable;

    private BracketedText? _brackets;

    /// <summary>Each row comes as soon as its end is certain.</summary>
    public IEnumerable<PointRow> In(IEnumerable<string> lines)
    {
        foreach (var (index, line) in lines.Index())
        {
            Read(index + 1, line);
            foreach (var row in _ready) yield return row;
            _ready.Clear();
        }
        if (_brackets is not null)
            throw TextFile.Error(path, _brackets.Line, "A bracket opens on this line and is never closed.");
        EndWrapped();
        foreach (var row in _ready) yield return row;
    }

    private void Read(int number, string line)
    {
        string text = TypographyCleanup.Plain(line);
        if (_brackets is null && !RowMark().IsMatch(text) && !ColumnsMark().IsMatch(text)
            && OpeningOf(text) is { } opening)
        {
            EndArray();
            _brackets = new BracketedText(path, number, bounds, onNotice);
            text = text[opening..];
        }
        if (_brackets is not null)
        {
            if (!_brackets.AddAndClose(text)) return;
            _ready.AddRange(_brackets.Rows());
            _brackets = null;
            return;
        }
        char? indent = line is [' ' or '\t', ..] ? line[0] : null;
        if (BracketedText.IsCommentAt(text, 0))
            _ready.Add(new PointRow(number, text.TrimStart('#', ' ')) { IsComment = true });
        else
            ReadPlain(new PointRow(number, BracketedText.WithoutComment(text)) { Indent = indent });
    }

    private void ReadPlain(PointRow row)
    {
        string text = row.Text;
        if (text.AsSpan().Trim(",; \t\"_").IsEmpty || Remark().IsMatch(text)) return;
        BracketedText.RefuseIfShortened(text, path, row.Line);
        if (Title().Match(text) is { Success: true } title)
        {
            EndArray();
            _variable = bounds.Names?.FirstOrDefault(name => name == title.Groups["label"].Value);
        }
        else if (Factor().Match(text) is { Success: true } factor)
        {
            _exponent = factor.Groups["exponent"].Value;
        }
        else if (ColumnsMark().Match(text) is { Success: true } columns)
        {
            BeginColumns(columns.Groups["first"]);
        }
        else if (RowMark().Match(text) is { Success: true } mark)
        {
            if (mark.Groups["first"].Success) BeginColumns(mark.Groups["first"]);
            Add(row with { Text = text[mark.Length..] });
        }
        else
        {
            Add(row.WithNamesRead());
        }
    }

    /// <summary>
    /// Where an array begins, behind any "x =". What is assigned to one of several variables is no point.
    /// </summary>
    private int? OpeningOf(string text)
    {
        if (Opening().Match(text) is not { Success: true } match) return null;
        bool isOneVariable = bounds.Dimension > 1 && match.Groups["label"] is { Success: true } label
            && bounds.Names?.Contains(label.Value) == true;
        return isOneVariable ? null : match.Groups["array"].Index;
    }

    private void Add(PointRow row)
    {
        if (_exponent.Length > 0)
            row = row with { Text = string.Join(' ', row.Cells().Select(cell => cell + _exponent)) };
        if (_variable is not null && row.Cells().Length == 1) row = row with { Names = [_variable] };
        if (_nextWrapped is not { } next)
        {
            _ready.Add(row);
            return;
        }
        if (next == _wrapped.Count) _wrapped.Add((row.Line, new StringBuilder()));
        _wrapped[next].Text.Append(row.Text).Append(' ');
        _nextWrapped = next + 1;
    }

    private void BeginColumns(Group first)
    {
        if (int.Parse(first.ValueSpan, CultureInfo.InvariantCulture) == 1) EndWrapped();
        _nextWrapped = 0;
    }

    private void EndArray()
    {
        EndWrapped();
        _exponent = "";
        _variable = null;
    }

    private void EndWrapped()
    {
        _ready.AddRange(_wrapped.Select(row => new PointRow(row.Line, row.Text.ToString().TrimEnd())));
        _wrapped.Clear();
        _nextWrapped = null;
    }

    [GeneratedRegex(
        @"^((?<label>[\w.]{1,200})\s*(=|<-|:)\s*)?"
        + @"(?<array>((np\.|numpy\.)?array|tensor|c|Float(32|64)|Int64|Any)?[\[({])")]
    private static partial Regex Opening();

    /// <summary>"x =" in MATLAB, and "3-element Vector{Float64}:" in Julia.</summary>
    [GeneratedRegex(@"^((?<label>[\w.]{1,200})\s*=|[0-9]+(-element|\u00D7[0-9]+) .*:)\z")]
    private static partial Regex Title();

    /// <summary>Excel's separator line, Markdown's fences, and what pandas prints below a table or a series.</summary>
    [GeneratedRegex(@"^((?i:sep=).*|```\w*|((Name|Length): .*, )?dtype: \w+)\z")]
    private static partial Regex Remark();

    [GeneratedRegex(@"^1(\.0+)?(?<exponent>e[+-][0-9]+) \*\z")]
    private static partial Regex Factor();

    /// <summary>"Columns 8 through 12" in MATLAB and Octave, and "[,8] [,9]" in R.</summary>
    [GeneratedRegex(
        @"^(Columns? (?<first>[0-9]{1,9})( (through|and) [0-9]+)?:?|\[,(?<first>[0-9]{1,9})\][\s\[\],0-9]*)\z")]
    private static partial Regex ColumnsMark();

    /// <summary>R's "[8]" before the rest of a vector, and "[2,]" before a row of a matrix.</summary>
    [GeneratedRegex(@"^\[((?<first>[0-9]{1,9})|[0-9]+,)\]\s+(?=[^\s#\[])")]
    private static partial Regex RowMark();
}
