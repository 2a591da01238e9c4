using System.Globalization;
using LsgoActors.Problems.Programs;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Reads points, in any form of docs/reference/problem-files.md. The path "-" is standard input.</summary>
internal sealed class PointsFile
{
    private const int MostNotices = 10;

    private readonly string _path;
    private readonly Bounds _bounds;
    private readonly string[] _lines;
    private readonly Action<string>? _onNotice;

    private PointsFile(string path, IEnumerable<string> lines, Bounds bounds, Action<string>? onNotice)
    {
        _path = path;
        _lines = [.. lines];
        _bounds = bounds;
        _onNotice = onNotice;
    }

    /// <summary>
    /// The points, each within the bounds. Those of a file are all checked first; those of a pipe come as they arrive.
    /// </summary>
    public static IEnumerable<double[]> Read(string path, Bounds bounds, Action<string>? onNotice = null)
    {
        const string input = "standard input";
        if (path == "-")
            return Stream(TextFile.StreamLines(Console.OpenStandardInput(), input, onNotice), input, bounds, onNotice);
        long size = TextFile.SizeOf(path);
        var lines = TextFile.StreamLines(path, onNotice);
        if (size is > 0 and <= FileLimits.Bytes)
            return new PointsFile(path, lines, bounds, onNotice).ReadWhole(wantsOne: false);
        var points = NotEmpty(Stream(lines, path, bounds, onNotice), path);
        return size == 0 ? points : [.. points];
    }

    /// <summary>The only point of a file.</summary>
    public static double[] ReadOne(string path, Bounds bounds, Action<string>? onNotice = null) =>
        new PointsFile(path, TextFile.ReadLines(path, onNotice), bounds, onNotice).ReadWhole(wantsOne: true)[0];

    /// <summary>
    /// Reads no further than the point that it gives, since the writer may be waiting for that point's value.
    /// </summary>
    public static IEnumerable<double[]> Stream(
        IEnumerable<string> lines, string name, Bounds bounds, Action<string>? onNotice)
    {
        using var line = lines.GetEnumerator();
        if (!line.MoveNext()) yield break;
        var points = line.Current is BestPointFile.Header or BestPointFile.HeaderWithKinds
            ? new PointsFile(name, Rest().Take(Limits.Dimension + 2), bounds, onNotice).ReadWhole(wantsOne: false)
            : new PointTable(bounds, name, onNotice).Read(new PrintedRows(name, bounds, onNotice).In(Rest()));
        foreach (double[] point in points) yield return point;

        IEnumerable<string> Rest()
        {
            do yield return line.Current;
            while (line.MoveNext());
        }
    }

    private static IEnumerable<double[]> NotEmpty(IEnumerable<double[]> points, string path)
    {
        bool hasPoints = false;
        foreach (double[] point in points)
        {
            hasPoints = true;
            yield return point;
        }
        if (!hasPoints) throw NoPoints(path);
    }

    private static InvalidInputException NoPoints(string path) => new($"{TextFile.Shown(path)} holds no points.");

    /// <summary>
    /// A point a row is tried first. Only a file that is no such table can be one point over many rows.
    /// </summary>
    private List<double[]> ReadWhole(bool wantsOne)
    {
        // Variables may be called lower and upper, and that header would then name them all.
        var headers = CsvHeader.Candidates([.. _lines.Take(1)]);
        bool isVariablesFile = headers.Any(
            header => header.Headings is ["name", ..] && header.Headings.Contains("start"));
        if (isVariablesFile) return [VariablesFile.ReadStart(_path, _lines, _bounds, _onNotice)];

        List<string> notices = [];
        List<double[]> points = [];
        PointRow[] rows = [];
        try
        {
            rows = [.. new PrintedRows(_path, _bounds, notices.Add).In(_lines)];
            foreach (double[] point in ReadTable(WithoutTitles(rows, notices.Add), wantsOne, notices.Add))
                points.Add(point);
        }
        catch (InvalidInputException) when (points.Count == 0)
        {
            if (TryReadOverRows(rows) is { } point) return [point];
            PointRow[] body = [.. rows.Where(row => !row.IsComment)];
            if (wantsOne && body is [var first, var second, ..] && IsShort(first)) throw NotOne(second);
            throw;
        }
        if (points.Count == 0) return [TryReadOverRows(rows) ?? throw NoPoints(_path)];
        if (wantsOne && points.Count > 1)
            return [TryReadOverRows(rows) ?? throw NotOne(rows.Last(row => !row.IsComment))];
        foreach (string notice in notices.Take(MostNotices)) _onNotice?.Invoke(notice);
        return points;
    }

    /// <summary>Text may stand above a header that names every variable, and a row of units below it.</summary>
    private PointRow[] WithoutTitles(PointRow[] rows, Action<string> onNotice)
    {
        static bool IsValue(string cell) =>
            NumberReader.IsNumber(cell) || cell.StartsWith('#') || ReplyParser.TryRead(cell, out _);
        bool IsText(PointRow row) =>
            row.Names is null && !row.Cells().Any(IsValue) && !LabelledRows.HasAnyLabel(row, _bounds);
        bool IsPoint(PointRow row) => row.Cells().All(NumberReader.IsNumber) || LabelledRows.IsPoint(row, _bounds);
        bool IsTitle(PointRow row) => row.IsComment || (row.Names is null && !IsPoint(row));

        PointRow[] top = [.. rows.Take(FileLimits.LinesAboveHeader + 1).TakeWhile(IsTitle)];
        int header = Array.FindIndex(top, row => !row.IsComment && PointHeader.NamesAll(row, _bounds));
        if (header < 0) return rows;
        bool hasUnits = header + 1 < rows.Length && !rows[header + 1].IsComment && IsText(rows[header + 1]);
        int body = hasUnits ? header + 2 : header + 1;
        foreach (var row in rows[..body].Where(row => !row.IsComment && row.Text != rows[header].Text))
            onNotice($"{TextFile.Where(_path, row.Line)}: {Text.Quote(row.Text)} is no point, and is passed over.");
        return [rows[header], .. rows[body..]];
    }

    /// <summary>
    /// pandas heads columns without names with 0, 1, 2, which is also a point. What follows may tell which.
    /// </summary>
    private IEnumerable<double[]> ReadTable(PointRow[] rows, bool wantsOne, Action<string> onNotice)
    {
        if (rows is not [{ IsComment: false, Names: null } first, var second, ..] || !IsColumnNumbers(first))
            return new PointTable(_bounds, _path, onNotice).Read(rows);

        string where = TextFile.Where(_path, first.Line);
        bool hasIndex = first.Indent is not null && second.Cells().Length == _bounds.Dimension + 1;
        bool isCsv = first.Text.Contains(',') && !first.Text.Contains(' ');
        bool isInBounds =
            Enumerable.Range(0, _bounds.Dimension).All(i => i >= _bounds.Lower[i] && i <= _bounds.Upper[i]);
        bool isHeader = hasIndex || (isCsv && (!isInBounds || (wantsOne && rows.Length == 2)));
        if (isCsv && isHeader)
        {
            onNotice($"{where} is taken for the column numbers that pandas writes, not for a point.");
        }
        else if (isCsv)
        {
            onNotice(
                $"{where} is read as a point. If these are the column numbers that pandas writes, save with "
                + "header=False.");
        }
        if (!isHeader) return new PointTable(_bounds, _path, onNotice).Read(rows);
        return new PointTable(_bounds, _path, onNotice, PointHeader.OfColumnNumbers(first)).Read(rows[1..]);
    }

    private double[]? TryReadOverRows(PointRow[] rows)
    {
        if (VariablesFile.Resembles(_lines)) return VariablesFile.ReadStart(_path, _lines, _bounds, _onNotice);
        var row = new MultiRowPoint(_bounds, _path, _onNotice).Gather([.. rows.Where(row => !row.IsComment)]);
        return row is null ? null : new PointTable(_bounds, _path, _onNotice).PointOf(row, TextFile.Shown(_path));
    }

    private bool IsColumnNumbers(PointRow row) =>
        _bounds.Dimension > 1
        && row.Cells().SequenceEqual(
            Enumerable.Range(0, _bounds.Dimension).Select(i => i.ToString(CultureInfo.InvariantCulture)));

    private bool IsShort(PointRow row)
    {
        string[] cells = row.Cells();
        return cells.Length < _bounds.Dimension && cells.All(NumberReader.IsNumber);
    }

    private InvalidInputException NotOne(PointRow row) =>
        TextFile.Error(
            _path,
            row.Line,
            $"The file must hold one point: {_bounds.Dimension} numbers, in a row or a column, with decimal points.");
}
