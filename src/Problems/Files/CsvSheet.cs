using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>A wanted column and what it may be called, in lower-case letters and digits. Earlier headings are preferred.</summary>
internal sealed record CsvColumn(bool IsRequired, params string[] Headings)
{
    public string Name => Headings[0];
}

/// <summary>One cell for each wanted column; empty where the file has none.</summary>
internal readonly record struct CsvRow(int Line, string[] Cells);

/// <summary>Finds the header and the separator of a CSV file, and picks out the wanted columns.</summary>
internal sealed class CsvSheet
{
    private readonly string _path;
    private readonly IReadOnlyList<CsvColumn> _columns;
    private readonly List<string> _lines = [];
    private readonly int _headerLine;
    private readonly string[] _header;
    private readonly int[] _places;

    public CsvSheet(string path, IReadOnlyList<CsvColumn> columns, Action<string>? onNotice)
    {
        _path = path;
        _columns = columns;
        foreach (string line in TextFile.ReadLines(path, onNotice))
        {
            _lines.Add(line);
            if (line.Length > FileLimits.CsvLineLength)
                throw TextFile.Error(path, _lines.Count, $"The line is longer than the limit of {Text.Count(FileLimits.CsvLineLength)} characters.");
            if (_lines.Count > 4 * Limits.Dimension)
                throw TextFile.Error(path, _lines.Count, $"The file has too many lines; the limit is {Text.Count(Limits.Dimension)} variables.");
        }
        (_headerLine, Separator, _header) = FindHeader();
        _places = [.. columns.Select(column => PlaceOf(column, _header))];
        foreach (var (column, place) in columns.Zip(_places))
        {
            if (place >= 0 && _header.Count(heading => heading == _header[place]) > 1)
                throw TextFile.Error(path, _headerLine, $"Two columns are called '{_header[place]}'. Remove or rename one.");
            if (place < 0 && Text.Nearest(column.Name, _header.Where((_, i) => !_places.Contains(i))) is { } near)
                onNotice?.Invoke($"{TextFile.Where(path, _headerLine)}: The column {Text.Quote(near)} is ignored. Did you mean '{column.Name}'?");
        }
    }

    public string Separator { get; }

    /// <summary>The rows below the header, without blank ones, comments and repeats of the header.</summary>
    public IEnumerable<CsvRow> Rows()
    {
        using var parser = Parser(string.Join('\n', _lines.Skip(_headerLine)), Separator);
        int width = Array.FindLastIndex(_header, heading => heading.Length > 0) + 1;
        for (int line = _headerLine + 1; parser.Read(); line = _headerLine + parser.RawRow + 1)
        {
            string[] record = parser.Record!;
            string[] cells = [.. _places.Select(place => place >= 0 && place < record.Length ? record[place] : "")];
            bool isComment = parser.RawRecord.AsSpan().TrimStart() is ['#', ..];
            if (isComment && cells.Any(NumberReader.IsNumber))
                throw TextFile.Error(_path, line, $"{Text.Quote(record[0])} could be a name or a comment. Put it in double quotes, or remove the line.");
            if (parser.RawRow + _headerLine > line && SwallowsRows(record))
                throw TextFile.Error(_path, line, "A double quote opens on this line and takes in the rows after it. Close or remove it.");
            if (isComment || record.All(IsBlank) || IsHeader(record)) continue;
            if (record.Skip(width).FirstOrDefault(cell => !IsBlank(cell)) is { } extra)
            {
                string hint = Separator == "," ? " If the numbers have decimal commas, write points instead or separate the cells with semicolons." : "";
                throw TextFile.Error(_path, line, $"The cell {Text.Quote(extra)} lies beyond the {width} columns of the header.{hint}");
            }
            yield return new CsvRow(line, cells);
        }
    }

    /// <summary>A note may span lines, but not ones that look like rows.</summary>
    private bool SwallowsRows(string[] record) =>
        record.SelectMany(cell => cell.Split('\n').Skip(1)).Any(line => line.Split(Separator).Count(NumberReader.IsNumber) >= _columns.Count(c => c.IsRequired) - 1);

    private bool IsHeader(string[] record) => record.Select(Heading).SequenceEqual(_header);

    private static bool IsBlank(string cell) => Typography.Plain(cell).Length == 0;

    private (int Line, string Separator, string[] Header) FindHeader()
    {
        var required = _columns.Where(column => column.IsRequired).ToArray();
        List<string> separators = [",", ";", "\t", "|"];
        (int Line, CsvColumn[] Missing) closest = (0, []);
        foreach (var (index, line) in _lines.Take(FileLimits.LinesAboveHeader + 1).Index())
        {
            if (line.Trim('"').ToLowerInvariant() is ['s', 'e', 'p', '=', var declared and not ('"' or ' '), ..])
            {
                separators.Insert(0, declared.ToString());
                continue;
            }
            foreach (string separator in separators)
            {
                using var parser = Parser(line, separator);
                if (!parser.Read()) continue;
                string[] header = [.. parser.Record!.Select(Heading)];
                CsvColumn[] missing = [.. required.Where(column => PlaceOf(column, header) < 0)];
                if (missing.Length == 0) return (index + 1, separator, header);
                if (closest.Line == 0 || missing.Length < closest.Missing.Length) closest = (index + 1, missing);
            }
        }
        string rule = $"The header must name the columns {string.Join(", ", required.Select(column => column.Name))}, separated by commas, semicolons or tabs";
        if (closest.Line == 0) throw new InvalidInputException($"{TextFile.Shown(_path)} is blank. {rule}.");
        throw TextFile.Error(_path, closest.Line, $"There is no column '{closest.Missing[0].Name}' in {Text.Quote(_lines[closest.Line - 1])}. {rule}.");
    }

    private static int PlaceOf(CsvColumn column, string[] header) =>
        column.Headings.Select(heading => Array.IndexOf(header, heading)).FirstOrDefault(place => place >= 0, -1);

    /// <summary>"Lower bound (mm)" becomes "lowerbound".</summary>
    private static string Heading(string cell) =>
        string.Concat(Typography.Plain(cell).TakeWhile(c => c is not ('(' or '[')).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static CsvParser Parser(string text, string separator) =>
        new(new StringReader(text), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            // An inch mark in a name is a stray quote, and harmless.
            BadDataFound = null,
        });
}
