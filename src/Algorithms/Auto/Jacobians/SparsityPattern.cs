namespace LsgoActors.Algorithms.Auto.Jacobians;

/// <summary>
/// Which variables (columns) each output (row) depends on. A row with many counts as dense, and then has all of them.
/// The columns are coloured so that no sparse row has two of one colour (Curtis, Powell and Reid 1974). Immutable.
/// </summary>
internal sealed class SparsityPattern
{
    /// <summary>A row is dense if it has more than one in so many columns, and more than a handful or all.</summary>
    private const int DenseDivisor = 4;

    private const int Handful = 8;

    private readonly int[][] _rows;
    private readonly int[][] _sparseRowsOf;
    private int[][]? _colours;

    /// <param name="columnCount">The number of variables.</param>
    /// <param name="rows">Each in rising order, or null for all columns.</param>
    public SparsityPattern(int columnCount, IEnumerable<int[]?> rows)
    {
        ColumnCount = columnCount;
        int[] all = [.. Enumerable.Range(0, columnCount)];
        Dependencies = [.. rows.Select(row => row is null || CountsAsDense(row.Length, columnCount) ? null : row)];
        _rows = [.. Dependencies.Select(row => row ?? all)];
        DenseRows = [.. Enumerable.Range(0, RowCount).Where(IsDense)];
        List<int>[] rowsOf = [.. all.Select(_ => new List<int>())];
        for (int row = 0; row < RowCount; row++)
        {
            foreach (int column in Dependencies[row] ?? []) rowsOf[column].Add(row);
        }
        _sparseRowsOf = [.. rowsOf.Select(list => list.ToArray())];
    }

    public int RowCount => _rows.Length;

    public int ColumnCount { get; }

    /// <summary>Each row's columns, or null if it is dense.</summary>
    public IReadOnlyList<int[]?> Dependencies { get; }

    public int[] DenseRows { get; }

    /// <summary>The columns of each colour. Those that no sparse row has are in none.</summary>
    public int[][] Colours => _colours ??= ColourGreedily();

    public static bool CountsAsDense(int entries, int columnCount) =>
        entries == columnCount || entries > Math.Max(Handful, columnCount / DenseDivisor);

    /// <summary>Saves or restores a pattern that may be absent.</summary>
    public static SparsityPattern? Transfer(StateStream state, SparsityPattern? pattern)
    {
        if (!state.Pass(pattern is not null)) return null;
        int columnCount = state.Pass(pattern?.ColumnCount ?? 0);
        int[]?[] rows = new int[]?[state.Pass(pattern?.RowCount ?? 0)];
        for (int i = 0; i < rows.Length; i++)
        {
            int[]? row = pattern?.Dependencies[i];
            rows[i] = state.Pass(row is null) ? null : state.Array(row ?? []);
        }
        return state.IsReading ? new SparsityPattern(columnCount, rows) : pattern;
    }

    public bool IsDense(int row) => Dependencies[row] is null;

    /// <summary>In rising order.</summary>
    public int[] ColumnsOf(int row) => _rows[row];

    /// <summary>In rising order.</summary>
    public int[] SparseRowsOf(int column) => _sparseRowsOf[column];

    /// <summary>The place of a column within a row; negative if it is not there.</summary>
    public int PlaceOf(int row, int column) => IsDense(row) ? column : Array.BinarySearch(_rows[row], column);

    /// <summary>The entries of both. It is this very object if the other adds none.</summary>
    public SparsityPattern Union(SparsityPattern other)
    {
        int[]?[] rows = new int[]?[RowCount];
        bool hasGrown = false;
        for (int i = 0; i < RowCount; i++)
        {
            if (!IsDense(i) && !other.IsDense(i)) rows[i] = [.. _rows[i].Union(other._rows[i]).Order()];
            hasGrown |= (rows[i]?.Length ?? ColumnCount) > _rows[i].Length;
        }
        return hasGrown ? new SparsityPattern(ColumnCount, rows) : this;
    }

    /// <summary>Gives each column the first colour that is free, those with the most neighbours first.</summary>
    private int[][] ColourGreedily()
    {
        var order = Enumerable.Range(0, ColumnCount)
            .Where(column => _sparseRowsOf[column].Length > 0)
            .OrderByDescending(column => _sparseRowsOf[column].Sum(row => (long)_rows[row].Length));
        List<List<int>> colours = [];
        int[] colourOf = [.. Enumerable.Repeat(-1, ColumnCount)];
        int[] barredFor = [.. Enumerable.Repeat(-1, ColumnCount + 1)];
        foreach (int column in order)
        {
            foreach (int row in _sparseRowsOf[column])
            {
                foreach (int neighbour in _rows[row])
                {
                    if (colourOf[neighbour] >= 0) barredFor[colourOf[neighbour]] = column;
                }
            }
            int colour = 0;
            while (barredFor[colour] == column) colour++;
            if (colour == colours.Count) colours.Add([]);
            colours[colour].Add(column);
            colourOf[column] = colour;
        }
        return [.. colours.Select(columns => columns.Order().ToArray())];
    }
}
