using LsgoActors.Shared;

namespace LsgoActors.Problems.Files;

/// <summary>Tells a point with labels from a header, and finds its cells although labels have spaces.</summary>
internal static class LabelledRows
{
    private const string Separators = ";\t, ";

    /// <summary>Whether the row is a point in which some cell is a label.</summary>
    public static bool IsPoint(PointRow row, Bounds bounds) =>
        !row.IsComment && Readings(row, bounds).Any(cells => HasLabel(cells, bounds) && AllFit(cells, bounds));

    /// <summary>The reading that fits the variables; failing that, one that can name the wrong value.</summary>
    public static string[] CellsOf(PointRow row, Bounds bounds)
    {
        string[][] readings = [.. Readings(row, bounds)];
        return readings.FirstOrDefault(cells => AllFit(cells, bounds)) ?? readings.FirstOrDefault() ?? row.Cells();
    }

    /// <summary>Whether some cell, wherever it stands, is a label of some variable.</summary>
    public static bool HasAnyLabel(PointRow row, Bounds bounds)
    {
        var labels = Categories(bounds).SelectMany(variable => bounds.DomainOf(variable).Labels).ToHashSet();
        return labels.Count > 0 && Separators.SelectMany(row.CellsBetween).Any(labels.Contains);
    }

    public static bool IsAnyLabel(string cell, Bounds bounds) =>
        Categories(bounds).Any(variable => ValueCells.PositionOf(cell, bounds.DomainOf(variable)) >= 0);

    private static IEnumerable<int> Categories(Bounds bounds) =>
        Enumerable.Range(0, bounds.IsPlain ? 0 : bounds.Dimension)
            .Where(variable => bounds.DomainOf(variable).Kind == VariableKind.Category);

    /// <summary>Those with one cell for each variable. None if the problem has no category.</summary>
    private static IEnumerable<string[]> Readings(PointRow row, Bounds bounds) => Categories(bounds).Any()
        ? Separators.Select(row.CellsBetween).Prepend(row.Cells()).Where(cells => cells.Length == bounds.Dimension)
        : [];

    private static bool HasLabel(string[] cells, Bounds bounds) =>
        Categories(bounds).Any(variable => ValueCells.PositionOf(cells[variable], bounds.DomainOf(variable)) >= 0);

    private static bool AllFit(string[] cells, Bounds bounds) => cells.Index().All(cell =>
        NumberReader.IsNumber(cell.Item) || ValueCells.PositionOf(cell.Item, bounds.DomainOf(cell.Index)) >= 0);
}
