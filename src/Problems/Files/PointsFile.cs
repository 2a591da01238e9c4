using System.Text.RegularExpressions;
using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Reads one point a line, with spaces, tabs, commas or semicolons between the numbers.</summary>
internal static partial class PointsFile
{
    /// <summary>The points as they are read, each within the bounds. The path "-" is standard input.</summary>
    public static IEnumerable<double[]> Read(string path, Bounds bounds) =>
        path == "-"
            ? Read(TextFile.StreamLines(Console.OpenStandardInput(), "standard input"), "standard input", bounds, isFile: false)
            : Read(TextFile.StreamLines(path), path, bounds, isFile: true);

    /// <summary>A file with nothing but the numbers of one point, in a row or a column; null if it starts with anything else.</summary>
    public static double[]? TryReadOne(string path, Bounds bounds)
    {
        List<(int Line, string Cell)> cells = [];
        foreach (var (line, text) in Content(TextFile.ReadLines(path)))
        {
            string[] row = Split(text, bounds.Dimension);
            if (cells.Count == 0 && !row.All(NumberReader.IsNumber)) return null;
            bool continuesColumn = row.Length == 1 && cells.Count < bounds.Dimension && (cells.Count < 2 || cells[0].Line != cells[1].Line);
            if (cells.Count > 0 && !continuesColumn)
                throw TextFile.Error(path, line, $"The file must hold one point: {bounds.Dimension} numbers, all on one line or one a line, with decimal points.");
            cells.AddRange(row.Select(cell => (line, cell)));
        }
        if (cells.Count == 0) return null;
        return Point([.. cells.Select(cell => cell.Cell)], new NumberReader(assumesPoint: true), bounds, TextFile.Shown(path));
    }

    private static IEnumerable<double[]> Read(IEnumerable<string> lines, string path, Bounds bounds, bool isFile)
    {
        var numbers = new NumberReader(assumesPoint: true);
        bool hasPoints = false;
        foreach (var (line, text) in Content(lines))
        {
            if (!hasPoints && IsHeader(text, bounds)) continue;
            if (!hasPoints && isFile && text == BestPointFile.Header && new FileInfo(path).Length > 0)
            {
                yield return BestPointFile.ReadStart(path, bounds);
                yield break;
            }
            hasPoints = true;
            yield return Point(Split(text, bounds.Dimension), numbers, bounds, TextFile.Where(path, line));
        }
        if (!hasPoints && isFile) throw new InvalidInputException($"{TextFile.Shown(path)} holds no points.");
    }

    private static IEnumerable<(int Line, string Text)> Content(IEnumerable<string> lines) =>
        lines.Select((text, index) => (Line: index + 1, Text: Typography.Plain(Comment().Replace(text, ""))))
            .Where(line => line.Text.AsSpan().ContainsAnyExcept(",; \t\"") && !line.Text.StartsWith("sep=", StringComparison.OrdinalIgnoreCase));

    private static double[] Point(string[] cells, NumberReader numbers, Bounds bounds, string where)
    {
        foreach (string cell in cells) numbers.Observe(cell);
        double[] point = new double[cells.Length];
        for (int i = 0; i < cells.Length; i++)
        {
            if (numbers.Read(cells[i], out point[i]) is not { } fault) continue;
            string hint = i == 0 && cells[0] is [var first, ..] && char.IsLetter(first) ? " Start a title or a comment with #." : "";
            throw new InvalidInputException($"{where}: Value {i + 1} {fault}{hint}");
        }
        bounds.CheckPoint(point, $"{where}: The point");
        return point;
    }

    /// <summary>A comma separates only where nothing else does, so "1,5 2,5" and "1,5;2,5" are two numbers.</summary>
    private static string[] Split(string line, int dimension)
    {
        if (line is ['[', .., ']'] or ['(', .., ')']) line = line[1..^1];
        line = line.TrimEnd(',', ';', ' ', '\t');
        // Enough to tell how long a wrong line is, without a string for each cell of an absurd one.
        int most = dimension + Limits.Dimension;
        string[] cells = line.Contains(';') ? line.Split(';', most) : line.Split([' ', '\t'], most, StringSplitOptions.RemoveEmptyEntries);
        if (!line.Contains(';') && (cells.Length == 1 || cells.Any(cell => cell.StartsWith(',') || cell.EndsWith(','))))
            cells = line is ['"', .., '"'] ? line.Replace("\", \"", "\",\"").Split("\",\"", most) : line.Split(',', most);
        return Array.ConvertAll(cells, cell => cell.Trim(' ', '\t', '"'));
    }

    /// <summary>Names may hold spaces, which <see cref="Split"/> takes for separators.</summary>
    private static bool IsHeader(string line, Bounds bounds) =>
        AreNames(Split(line, bounds.Dimension), bounds)
        || ",\t".Any(separator => AreNames([.. line.TrimEnd(',').Split(separator, bounds.Dimension).Select(cell => cell.Trim(' ', '"'))], bounds));

    /// <summary>Only the variables' names in their own order are a header. Skipping any other line could hide a mistake.</summary>
    private static bool AreNames(string[] cells, Bounds bounds) =>
        cells.Length == bounds.Dimension
        && new Func<int, string>[] { bounds.NameOf, i => $"x{i}", i => $"x{i + 1}" }.Any(nameOf => cells.Index().All(
            cell => !NumberReader.IsNumber(cell.Item) && CsvCell.Unguard(cell.Item).Equals(nameOf(cell.Index), StringComparison.OrdinalIgnoreCase)));

    /// <summary>A spreadsheet's #DIV/0! or #N/A is a bad value, and must not take its line away as a comment.</summary>
    [GeneratedRegex(@"#(?![\p{Lu}/0]{3,12}[!?]|N/?[AVDB]\b).*")]
    private static partial Regex Comment();
}
