namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>Eliminates the rows, and takes the dense Cholesky factor of what is left.</summary>
internal sealed class DenseKkt : KktSystem
{
    private readonly QuadraticForm _hessian;
    private readonly int[] _longRows, _shortRows;
    private readonly Matrix _rows, _weightedRows, _sum, _factor;

    public DenseKkt(QuadraticProgram program)
        : base(program)
    {
        const int longDivisor = 4;
        _hessian = program.Hessian;
        var isLong = Enumerable.Range(0, Rows.Length)
            .ToLookup(i => Rows[i].Columns.Length * longDivisor > VariableCount);
        _longRows = [.. isLong[true]];
        _shortRows = [.. isLong[false]];
        _rows = new Matrix(Math.Max(1, _longRows.Length), VariableCount);
        _weightedRows = new Matrix(_rows.Rows, VariableCount);
        _sum = new Matrix(VariableCount, VariableCount);
        _factor = new Matrix(VariableCount, VariableCount);
        for (int k = 0; k < _longRows.Length; k++) Rows[_longRows[k]].AddTo(_rows.Row(k), 1);
    }

    protected override bool TryFactor()
    {
        for (int k = 0; k < _longRows.Length; k++)
        {
            _rows.PaddedRow(k).CopyTo(_weightedRows.PaddedRow(k));
            VectorKernels.Scale(_weightedRows.PaddedRow(k), 1 / RowDiagonal[_longRows[k]]);
        }
        _sum.AddOuterProductsToUpper(0, _weightedRows, _rows, _longRows.Length);
        foreach (int i in _shortRows)
        {
            var (columns, values) = Rows[i];
            for (int k = 0; k < columns.Length; k++) Rows[i].AddTo(_sum.Row(columns[k]), values[k] / RowDiagonal[i]);
        }
        foreach (var (row, column, value) in _hessian.Entries)
            _sum[Math.Min(row, column), Math.Max(row, column)] += value;
        for (int j = 0; j < VariableCount; j++) _sum[j, j] += Diagonal[j];
        _factor.Clear();
        return _factor.TrySetCholeskyOf(_sum);
    }

    protected override void SolveFactored(double[] vector)
    {
        var step = vector.AsSpan(0, VariableCount);
        var multipliers = vector.AsSpan(VariableCount);
        for (int i = 0; i < Rows.Length; i++) Rows[i].AddTo(step, multipliers[i] / RowDiagonal[i]);
        for (int j = 0; j < step.Length; j++)
        {
            var row = _factor.Row(j);
            step[j] /= row[j];
            for (int k = j + 1; k < step.Length; k++) step[k] -= step[j] * row[k];
        }
        for (int j = step.Length - 1; j >= 0; j--)
        {
            var row = _factor.Row(j);
            double rest = step[j];
            for (int k = j + 1; k < step.Length; k++) rest -= row[k] * step[k];
            step[j] = rest / row[j];
        }
        for (int i = 0; i < Rows.Length; i++) multipliers[i] = (Rows[i].Dot(step) - multipliers[i]) / RowDiagonal[i];
    }
}
