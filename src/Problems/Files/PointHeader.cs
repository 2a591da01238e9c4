using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>The first row of a table of points, which says where in the others each variable stands.</summary>
/// <param name="Row">As it stands in the file.</param>
/// <param name="Separator">Between its labels.</param>
/// <param name="Labels">Those of all columns, used or not.</param>
/// <param name="Places">For each variable its column, or -1.</param>
internal sealed record PointHeader(PointRow Row, char Separator, string[] Labels, int[] Places)
{
    private const string Separators = ",;\t| ";

    /// <summary>Whether the labels are not the variables' names, so that only their order counts.</summary>
    public bool IsByOrder { get; private init; }

    /// <summary>Null if the row is no header.</summary>
    /// <exception cref="InvalidInputException">It names only some of the variables.</exception>
    public static PointHeader? TryRead(PointRow row, Bounds bounds, string path)
    {
        if (row.Cells().All(NumberReader.IsNumber) || (row.IsComment && row.Text.Length < bounds.Dimension))
            return null;
        if (LabelledRows.IsPoint(row, bounds)) return null;
        var readings = Readings(row, bounds);
        var best = readings.MinBy(header => header.Places.Count(place => place < 0))!;
        bool isComplete = !best.Places.Contains(-1);
        // A comment counts only where passing over it would mix the variables up.
        if (row.IsComment)
        {
            bool reorders = !best.Places.SequenceEqual(best.Places.Order());
            return isComplete && best.Labels.Length == bounds.Dimension && reorders ? best : null;
        }
        if (isComplete) return best;
        if (best.Places.Any(place => place >= 0))
            throw TextFile.Error(path, row.Line, ColumnNames.Missing(best.Labels, best.Places, bounds));
        // Words without a variable's name may as well be misspelt labels, which must not be passed over.
        if (LabelledRows.HasAnyLabel(row, bounds)) return null;
        return readings.Select(header => header.ByOrder(bounds)).FirstOrDefault(header => header is not null);
    }

    public static bool NamesAll(PointRow row, Bounds bounds) =>
        row.Text.Length >= bounds.Dimension && Readings(row, bounds).Any(header => !header.Places.Contains(-1));

    /// <summary>The header of a row that names its own values.</summary>
    public static PointHeader OfNames(PointRow row, string[] names, Bounds bounds, string path)
    {
        var header = Of(row, ';', names, bounds);
        if (!header.Places.Contains(-1)) return header;
        return header.ByOrder(bounds)
            ?? throw TextFile.Error(path, row.Line, ColumnNames.Missing(names, header.Places, bounds));
    }

    /// <summary>The 0, 1, 2 that pandas puts above columns without names.</summary>
    public static PointHeader OfColumnNumbers(PointRow row) =>
        new(row, row.Text.Contains(',') ? ',' : ' ', row.Cells(), [.. Enumerable.Range(0, row.Cells().Length)]);

    /// <summary>What the user might not expect, as whole sentences.</summary>
    public IEnumerable<string> Notices()
    {
        if (Row.IsComment) yield return "The comment is taken for a header, so the columns are matched by name.";
        if (IsByOrder) yield return "The problem's variables have no names, so the values are taken in their order.";
        string[] unused = [.. Enumerable.Range(0, Labels.Length).Except(Places)
            .Where(place => place > 0 || !ColumnNames.IsIndex(Labels[0]))
            .Select(place => Labels[place].Length > 0 ? Text.Quote(Labels[place]) : Text.Count(place + 1))];
        if (unused.Length > 0) yield return ColumnNames.Ignored(unused);
    }

    /// <summary>The row's cells in the order of the variables.</summary>
    public string[] Pick(PointRow row, string path)
    {
        string[] cells = row.CellsBetween(Separator);
        if (cells.Length != Labels.Length)
        {
            string[] byOwnSeparator = row.Cells();
            if (byOwnSeparator.Length == Labels.Length || cells.Length == 1) cells = byOwnSeparator;
        }
        // R's write.table, and a printed table, have no heading above the rows' labels.
        bool isPrintedTable = Row.Indent is not null && Separator == ' ';
        bool isFirstCellQuoted = row.Text.StartsWith('"') && !row.Text.EndsWith('"');
        bool hasLabel = cells.Length == Labels.Length + 1 && row.Names is null && (isPrintedTable || isFirstCellQuoted);
        if (hasLabel) cells = cells[1..];
        // Empty cells at the end leave no trace. Between blanks, neither do others.
        int fewest = Separator == ' ' ? Labels.Length : Places.Max() + 1;
        if (cells.Length >= fewest && cells.Length <= Labels.Length)
            return Array.ConvertAll(Places, place => cells[place]);
        throw TextFile.Error(
            path,
            row.Line,
            $"The point has {Text.Counted(cells.Length, "value")} under {Text.Counted(Labels.Length, "heading")}.");
    }

    private static PointHeader[] Readings(PointRow row, Bounds bounds) =>
    [
        .. Separators.Where(separator => separator == ',' || row.Text.Contains(separator))
            .Select(separator => Of(row, separator, row.CellsBetween(separator), bounds)),
    ];

    private static PointHeader Of(PointRow row, char separator, string[] labels, Bounds bounds) =>
        new(row, separator, labels, ColumnNames.PlacesIn(labels, bounds, areSurelyLabels: row.Names is not null));

    private PointHeader? ByOrder(Bounds bounds)
    {
        int first = Labels.Length > 0 && ColumnNames.IsIndex(Labels[0]) ? 1 : 0;
        // A label with a separator in it shows that the row was cut at the wrong one.
        bool isCutWrongly = Row.Names is null && Labels.Any(label => label.AsSpan().ContainsAny(",;\t|"));
        return !isCutWrongly && ColumnNames.AreOnlyTitles(Labels[first..], bounds)
            ? this with { Places = [.. Enumerable.Range(first, bounds.Dimension)], IsByOrder = true }
            : null;
    }
}
