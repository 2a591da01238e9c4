using CSparse;
using CSparse.Double;
using CSparse.Ordering;
using CSparse.Storage;

namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>
/// The factors L D L' of a sparse symmetric matrix plus a changing diagonal, without pivoting, row by row along the
/// elimination tree (Davis 2005). CSparse gives the order. Its own LDL' hides D, whose signs are needed here, and
/// analyses the pattern anew for each factorization.
/// </summary>
internal sealed class SparseLdl
{
    private readonly int _size;
    private readonly int[] _order;
    private readonly CompressedColumnStorage<double> _upper;

    /// <summary>Row k of L has the columns from _rowStarts[k] on, each before its ancestors in the tree.</summary>
    private readonly int[] _rowStarts, _rowColumns;

    private readonly int[] _columnStarts, _columnRows;
    private readonly double[] _values, _pivots, _work;

    /// <param name="matrix">Each entry stands for its mirror image too.</param>
    public SparseLdl(CompressedColumnStorage<double> matrix)
    {
        _size = matrix.ColumnCount;
        _order = matrix.NonZerosCount > 0
            ? AMD.Generate(matrix, ColumnOrdering.MinimumDegreeAtPlusA)
            : [.. Enumerable.Range(0, _size)];
        _upper = ReorderedUpperTriangle(matrix);
        _rowStarts = new int[_size + 1];
        _rowColumns = FindRowPatterns();
        _columnStarts = new int[_size + 1];
        foreach (int column in _rowColumns) _columnStarts[column + 1]++;
        for (int j = 0; j < _size; j++) _columnStarts[j + 1] += _columnStarts[j];
        _columnRows = new int[_rowColumns.Length];
        _values = new double[_rowColumns.Length];
        _pivots = new double[_size];
        _work = new double[_size];
    }

    /// <summary>False unless exactly so many pivots are negative, and all others positive.</summary>
    public bool TryFactor(double[] diagonal, int negativePivots)
    {
        int[] ends = [.. _columnStarts], starts = _upper.ColumnPointers, rows = _columnRows;
        double[] work = _work, values = _values;
        Array.Clear(work);
        for (int k = 0; k < _size; k++)
        {
            for (int p = starts[k]; p < starts[k + 1]; p++) work[_upper.RowIndices[p]] = _upper.Values[p];
            double pivot = work[k] + diagonal[_order[k]];
            work[k] = 0;
            foreach (int j in _rowColumns.AsSpan(_rowStarts[k].._rowStarts[k + 1]))
            {
                double entry = work[j];
                work[j] = 0;
                int end = ends[j]++;
                for (int p = _columnStarts[j]; p < end; p++) work[rows[p]] -= values[p] * entry;
                rows[end] = k;
                values[end] = entry / _pivots[j];
                pivot -= values[end] * entry;
            }
            if (pivot == 0 || !double.IsFinite(pivot)) return false;
            if (pivot < 0 && --negativePivots < 0) return false;
            _pivots[k] = pivot;
        }
        return negativePivots == 0;
    }

    public void Solve(double[] vector)
    {
        double[] work = _work;
        for (int k = 0; k < _size; k++) work[k] = vector[_order[k]];
        for (int j = 0; j < _size; j++)
        {
            for (int p = _columnStarts[j]; p < _columnStarts[j + 1]; p++) work[_columnRows[p]] -= _values[p] * work[j];
        }
        for (int j = _size - 1; j >= 0; j--)
        {
            double rest = work[j] / _pivots[j];
            for (int p = _columnStarts[j]; p < _columnStarts[j + 1]; p++) rest -= _values[p] * work[_columnRows[p]];
            vector[_order[j]] = work[j] = rest;
        }
    }

    private CompressedColumnStorage<double> ReorderedUpperTriangle(CompressedColumnStorage<double> matrix)
    {
        int[] placeOf = new int[_size];
        for (int k = 0; k < _size; k++) placeOf[_order[k]] = k;
        var entries = new CoordinateStorage<double>(_size, _size, matrix.NonZerosCount + 1);
        foreach (var (row, column, value) in matrix.EnumerateIndexedAsValueTuples())
            entries.At(Math.Min(placeOf[row], placeOf[column]), Math.Max(placeOf[row], placeOf[column]), value);
        return SparseMatrix.OfIndexed(entries);
    }

    /// <summary>A row of L has the paths up the elimination tree from the entries in that row of the matrix.</summary>
    private int[] FindRowPatterns()
    {
        List<int> columns = [];
        int[] parents = [.. Enumerable.Repeat(-1, _size)];
        int[] seenIn = new int[_size];
        for (int k = 0; k < _size; k++)
        {
            seenIn[k] = k;
            for (int p = _upper.ColumnPointers[k]; p < _upper.ColumnPointers[k + 1]; p++)
            {
                int pathStart = columns.Count;
                for (int j = _upper.RowIndices[p]; seenIn[j] != k; j = parents[j])
                {
                    if (parents[j] < 0) parents[j] = k;
                    seenIn[j] = k;
                    columns.Add(j);
                }
                columns.Reverse(pathStart, columns.Count - pathStart);
            }

            // Later paths end in earlier ones, and so must come first.
            columns.Reverse(_rowStarts[k], columns.Count - _rowStarts[k]);
            _rowStarts[k + 1] = columns.Count;
        }
        return [.. columns];
    }
}
