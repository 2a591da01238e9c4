using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Turns the rows of one file into points within the bounds, following its header if it has one.</summary>
internal sealed class PointTable(Bounds bounds, string path, Action<string>? onNotice, PointHeader? header = null)
{
    private readonly NumberReader _numbers = new(assumesPoint: true);
    private readonly HashSet<string> _noticesGiven = [];
    private PointHeader? _header = header;

    public int Count { get; private set; }

    /// <summary>The points as their rows arrive.</summary>
    public IEnumerable<double[]> Read(IEnumerable<PointRow> rows)
    {
        foreach (var row in rows)
        {
            bool mayBeHeader = Count == 0 && row.Names is null && _header?.Row.IsComment != false;
            if (mayBeHeader && PointHeader.TryRead(row, bounds, path) is { } found) _header = found;
            else if (!row.IsComment && !IsRepeatedHeader(row))
                yield return PointOf(row, TextFile.Where(path, row.Line));
        }
    }

    /// <param name="row">A whole point.</param>
    /// <param name="where">Its place, for messages.</param>
    public double[] PointOf(PointRow row, string where)
    {
        var header = row.Names is { } names ? PointHeader.OfNames(row, names, bounds, path) : _header;
        string[] cells = header?.Pick(row, path) ?? LabelledRows.CellsOf(row, bounds);
        foreach (string cell in cells) _numbers.Observe(cell);
        double[] point = new double[cells.Length];
        for (int i = 0; i < cells.Length; i++)
        {
            bool takesLabel = TakesLabel(row, i);
            string? fault = takesLabel
                ? ValueCells.Read(cells[i], bounds.DomainOf(i), _numbers, out point[i])
                : _numbers.Read(cells[i], out point[i]);
            if (fault is null) continue;
            bool isNamed = header is not null || takesLabel;
            string subject = isNamed ? $"The value of {Text.Quote(bounds.NameOf(i))}" : $"Value {i + 1}";
            bool mayBeTitle = !isNamed && Count == 0 && i == 0 && cells[0] is [var first, ..]
                && char.IsLetter(first);
            string hint = mayBeTitle
                ? $" A header must name the variables, such as {Text.Quote(bounds.NameOf(0))}. Start a title with #."
                : "";
            throw new InvalidInputException($"{where}: {subject} {fault}{hint}");
        }
        bounds.CheckPoint(point, $"{where}: The point");
        if (header is not null && (Count == 0 || row.Names is not null))
        {
            foreach (string notice in header.Notices().Where(_noticesGiven.Add))
                onNotice?.Invoke($"{TextFile.Where(path, header.Row.Line)}: {notice}");
        }
        Count++;
        return point;
    }

    private bool TakesLabel(PointRow row, int place) =>
        !bounds.IsPlain
        && !row.HasPositions
        && place < bounds.Dimension
        && bounds.DomainOf(place).Kind == VariableKind.Category;

    /// <summary>As in files that were joined. Column numbers could as well be a point.</summary>
    private bool IsRepeatedHeader(PointRow row) =>
        row.Text == _header?.Row.Text && !row.Cells().All(NumberReader.IsNumber);
}
