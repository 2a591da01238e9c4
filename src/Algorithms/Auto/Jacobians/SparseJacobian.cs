namespace LsgoActors.Algorithms.Auto.Jacobians;

/// <summary>A number for each entry of a pattern, by rows. At first all are 0.</summary>
internal sealed class SparseJacobian(SparsityPattern pattern)
{
    private readonly double[][] _rows =
        [.. Enumerable.Range(0, pattern.RowCount).Select(row => new double[pattern.ColumnsOf(row).Length])];

    public SparsityPattern Pattern => pattern;

    /// <summary>Saves or restores a matrix that may be absent, with its pattern.</summary>
    public static SparseJacobian? Transfer(StateStream state, SparseJacobian? matrix)
    {
        if (SparsityPattern.Transfer(state, matrix?.Pattern) is not { } pattern) return null;
        if (state.IsReading || matrix is null) matrix = new SparseJacobian(pattern);
        foreach (double[] row in matrix._rows) state.Fixed<double>(row);
        return matrix;
    }

    public int[] ColumnsOf(int row) => pattern.ColumnsOf(row);

    /// <summary>In the order of <see cref="ColumnsOf"/>. They may be changed in place.</summary>
    public double[] ValuesOf(int row) => _rows[row];

    public double RowTimes(int row, ReadOnlySpan<double> vector)
    {
        int[] columns = ColumnsOf(row);
        double[] values = _rows[row];
        double sum = 0;
        for (int k = 0; k < columns.Length; k++) sum += values[k] * vector[columns[k]];
        return sum;
    }

    /// <summary>The Euclidean norm of a row whose entries are each multiplied by their column's factor.</summary>
    public double RowNorm(int row, ReadOnlySpan<double> factors)
    {
        int[] columns = ColumnsOf(row);
        double sum = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            double entry = _rows[row][k] * factors[columns[k]];
            sum += entry * entry;
        }
        return Math.Sqrt(sum);
    }

    public double[] Times(ReadOnlySpan<double> vector)
    {
        double[] product = new double[_rows.Length];
        for (int row = 0; row < product.Length; row++) product[row] = RowTimes(row, vector);
        return product;
    }

    /// <summary>The sum of the first rows, each times its weight.</summary>
    public double[] TransposeTimes(ReadOnlySpan<double> weights)
    {
        double[] sum = new double[pattern.ColumnCount];
        for (int row = 0; row < weights.Length; row++)
        {
            if (weights[row] == 0) continue;
            int[] columns = ColumnsOf(row);
            double[] values = _rows[row];
            for (int k = 0; k < columns.Length; k++) sum[columns[k]] += weights[row] * values[k];
        }
        return sum;
    }

    /// <summary>Multiplies each column by its factor, in place.</summary>
    public void ScaleColumns(ReadOnlySpan<double> factors)
    {
        for (int row = 0; row < _rows.Length; row++)
        {
            int[] columns = ColumnsOf(row);
            for (int k = 0; k < columns.Length; k++) _rows[row][k] *= factors[columns[k]];
        }
    }

    /// <summary>A copy on a pattern that has at least this one's entries.</summary>
    public SparseJacobian CopyOn(SparsityPattern wider)
    {
        var copy = new SparseJacobian(wider);
        for (int row = 0; row < _rows.Length; row++)
        {
            int[] columns = ColumnsOf(row);
            for (int k = 0; k < columns.Length; k++) copy._rows[row][wider.PlaceOf(row, columns[k])] = _rows[row][k];
        }
        return copy;
    }
}
