using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>
/// A wanted column and what it may be called, in lower-case letters and digits. Earlier headings are preferred.
/// </summary>
internal sealed record CsvColumn(params string[] Headings)
{
    public string Name => Headings[0];
}

/// <summary>Finds the header and the separator of a CSV file, and the rows below it.</summary>
internal sealed class CsvSheet
{
    private readonly string _path;
    private readonly IReadOnlyList<string> _lines;
    private readonly CsvColumn _label;
    private readonly CsvColumn[] _required;

    /// <param name="path">For messages.</param>
    /// <param name="lines">The whole file.</param>
    /// <param name="label">The column that names the rows, which a header may lack.</param>
    /// <param name="required">The columns of numbers that it must have.</param>
    public CsvSheet(string path, IReadOnlyList<string> lines, CsvColumn label, params CsvColumn[] required)
    {
        _path = path;
        _lines = lines;
        _label = label;
        _required = required;
        foreach (var (index, line) in lines.Index())
        {
            if (line.Length > FileLimits.CsvLineLength)
            {
                throw TextFile.Error(
                    path,
                    index + 1,
                    $"The line is longer than the limit of {Text.Count(FileLimits.CsvLineLength)} characters.");
            }
            if (index >= FileLimits.CsvLines)
            {
                throw TextFile.Error(
                    path,
                    index + 1,
                    $"The file has too many lines; the limit is {Text.Count(Limits.Dimension)} variables.");
            }
        }
        Header = FindHeader();
        if (LacksFirstHeading()) Header = new CsvHeader(Header.Line, Header.Separator, ["", .. Header.Titles]);
    }

    public CsvHeader Header { get; }

    /// <summary>-1 if there is no such column.</summary>
    /// <exception cref="InvalidInputException">There are two.</exception>
    public int PlaceOf(CsvColumn column)
    {
        int place = Header.PlaceOf(column);
        if (place >= 0 && Header.Headings.Count(heading => heading == Header.Headings[place]) > 1)
        {
            throw TextFile.Error(
                _path, Header.Line, $"Two columns are called '{Header.Headings[place]}'. Remove or rename one.");
        }
        return place;
    }

    /// <summary>The rows below the header, without blank ones, rules, comments and repeats of the header.</summary>
    public IEnumerable<CsvRow> Rows()
    {
        int width = Array.FindLastIndex(Header.Headings, heading => heading.Length > 0) + 1;
        foreach (var row in Records())
        {
            if (row.Cells.Skip(width).FirstOrDefault(cell => !IsBlank(cell)) is { } extra)
            {
                string hint = Header.Separator == ","
                    ? " If the numbers have decimal commas, write points instead or separate the cells with semicolons."
                    : "";
                throw TextFile.Error(
                    _path,
                    row.Line,
                    $"The cell {Text.Quote(extra)} lies beyond the {width} columns of the header.{hint}");
            }
            if (Header.Separator == CsvHeader.Blanks && row.Cells.Length < width)
            {
                throw TextFile.Error(
                    _path,
                    row.Line,
                    $"The row has {Text.Counted(row.Cells.Length, "cell")} for {width} columns. "
                    + "Separate the cells with commas.");
            }
            yield return row;
        }
    }

    public static bool IsBlank(string cell) => TypographyCleanup.Plain(cell).Length == 0;

    private IEnumerable<CsvRow> Records()
    {
        using var parser = CsvHeader.Parser(_lines.Skip(Header.Line), Header.Separator);
        int[] places = [.. _required.Append(_label).Select(Header.PlaceOf)];
        for (int line = Header.Line + 1; parser.Read(); line = Header.Line + parser.RawRow + 1)
        {
            var row = new CsvRow(line, parser.Record!, parser.RawRecord);
            bool isComment = parser.RawRecord.AsSpan().TrimStart() is ['#', ..];
            if (isComment && places.Any(place => NumberReader.IsNumber(row[place])))
            {
                throw TextFile.Error(
                    _path,
                    line,
                    $"{Text.Quote(row[0])} could be a name or a comment. Put it in double quotes, or remove the line.");
            }
            bool spansLines = parser.RawRow + Header.Line > line;
            if (spansLines && SwallowsRows(row))
            {
                throw TextFile.Error(
                    _path,
                    line,
                    "A double quote opens on this line and takes in the rows after it. Close or remove it.");
            }
            bool isHeader = row.Cells.Select(CsvHeader.HeadingOf).SequenceEqual(Header.Headings);
            if (!isComment && !isHeader && !row.Cells.All(IsBlankOrRule)) yield return row;
        }
    }

    /// <summary>R's write.table, and a table that pandas or R prints, have no heading above the rows' labels.</summary>
    private bool LacksFirstHeading()
    {
        var first = Records().FirstOrDefault();
        if (first.Cells?.Length != Header.Titles.Length + 1 || IsBlank(first.Cells[^1])) return false;
        bool isSetOff = Header.Separator == CsvHeader.Blanks || first.Raw.StartsWith('"');
        if (!isSetOff || !Header.Has(_label)) return isSetOff;
        return first[0] is "0" or "1" && !NumberReader.IsNumber(first[Header.PlaceOf(_label) + 1]);
    }

    /// <summary>A note may span lines, but not ones that look like rows.</summary>
    private bool SwallowsRows(CsvRow row)
    {
        string separator = Header.Separator == CsvHeader.Blanks ? "\t" : Header.Separator;
        return row.Cells.SelectMany(cell => cell.Split('\n').Skip(1))
            .Any(line => line.Split(separator).Count(NumberReader.IsNumber) >= _required.Length);
    }

    /// <summary>Markdown and MATLAB underline their headers, and Markdown fences a block.</summary>
    private static bool IsBlankOrRule(string cell) =>
        IsBlank(cell) || (cell.Length > 2 && cell.AsSpan().Trim("-_:` ").IsEmpty);

    private CsvHeader FindHeader()
    {
        CsvHeader[] candidates = [.. CsvHeader.Candidates(_lines)];
        var found = candidates.Where(header => _required.All(header.Has))
            .OrderBy(header => header.Separator == CsvHeader.Blanks)
            .ThenBy(header => !header.Has(_label));
        if (found.FirstOrDefault() is { } best) return best;

        string names = string.Join(", ", _required.Prepend(_label).Select(column => column.Name));
        string rule = $"The header must name the columns {names}, separated by commas, semicolons or tabs";
        var closest = candidates.MaxBy(header => _required.Append(_label).Count(header.Has))
            ?? throw new InvalidInputException($"{TextFile.Shown(_path)} is blank. {rule}.");
        string missing = _required.First(column => !closest.Has(column)).Name;
        throw TextFile.Error(
            _path, closest.Line, $"There is no column '{missing}' in {Text.Quote(_lines[closest.Line - 1])}. {rule}.");
    }
}
