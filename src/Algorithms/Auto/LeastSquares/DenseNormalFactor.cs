using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>Cholesky's factorization of the whole of J'J, for few variables or a full Jacobian.</summary>
internal sealed class DenseNormalFactor : INormalFactor
{
    private const int RowsPerProduct = 64;

    private readonly int _size;
    private readonly Matrix _product, _damped, _factor;

    public DenseNormalFactor(SparseJacobian jacobian)
    {
        _size = jacobian.Pattern.ColumnCount;
        _product = new Matrix(_size, _size);
        _damped = new Matrix(_size, _size);
        _factor = new Matrix(_size, _size);
        var rows = new Matrix(RowsPerProduct, _size);
        foreach (int[] chunk in Enumerable.Range(0, jacobian.Pattern.RowCount).Chunk(RowsPerProduct))
        {
            rows.Clear();
            for (int k = 0; k < chunk.Length; k++)
                PointBatch.Scatter(jacobian.ColumnsOf(chunk[k]), jacobian.ValuesOf(chunk[k]), rows.Row(k));
            _product.AddOuterProductsToUpper(keep: 1, rows, rows, chunk.Length);
        }
    }

    public bool TryFactor(double[] addedDiagonal, bool[] isHeld)
    {
        for (int i = 0; i < _size; i++)
        {
            Span<double> from = _product.Row(i), to = _damped.Row(i);
            for (int j = i + 1; j < _size; j++) to[j] = isHeld[i] || isHeld[j] ? 0 : from[j];
            to[i] = isHeld[i] ? 1 : from[i] + addedDiagonal[i];
        }
        _factor.Clear();
        return _factor.TrySetCholeskyOf(_damped);
    }

    public double[] Solve(double[] right)
    {
        double[] solution = [.. right];
        for (int i = 0; i < _size; i++)
        {
            solution[i] /= _factor[i, i];
            var rest = solution.AsSpan(i + 1);
            VectorKernels.AddScaled(rest, -solution[i], _factor.Row(i)[(i + 1)..], rest);
        }
        for (int i = _size - 1; i >= 0; i--)
        {
            double known = VectorKernels.Dot(_factor.Row(i)[(i + 1)..], solution.AsSpan(i + 1));
            solution[i] = (solution[i] - known) / _factor[i, i];
        }
        return solution;
    }
}
