using CSparse.Double.Factorization;
using LsgoActors.Algorithms.Auto.Jacobians;

namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>A sparse LDL' factorization of J'J without the long rows of J.</summary>
internal sealed class SparseNormalFactor : INormalFactor
{
    private readonly NormalPattern _pattern;
    private readonly double[] _product;
    private SparseLDL? _factor;

    public SparseNormalFactor(SparseJacobian jacobian, NormalPattern pattern)
    {
        _pattern = pattern;
        _product = new double[pattern.Neighbours.Length];
        double[] sums = new double[jacobian.Pattern.ColumnCount];
        for (int column = 0; column < sums.Length; column++)
        {
            foreach (int row in jacobian.Pattern.SparseRowsOf(column))
            {
                if (!pattern.Includes(row)) continue;
                int[] columns = jacobian.ColumnsOf(row);
                double[] values = jacobian.ValuesOf(row);
                double own = values[jacobian.Pattern.PlaceOf(row, column)];
                for (int k = 0; k < columns.Length; k++) sums[columns[k]] += own * values[k];
            }
            for (int k = pattern.Starts[column]; k < pattern.Starts[column + 1]; k++)
            {
                _product[k] = sums[pattern.Neighbours[k]];
                sums[pattern.Neighbours[k]] = 0;
            }
        }
    }

    public bool TryFactor(double[] addedDiagonal, bool[] isHeld)
    {
        double[] values = new double[_product.Length];
        for (int column = 0; column < isHeld.Length; column++)
        {
            for (int k = _pattern.Starts[column]; k < _pattern.Starts[column + 1]; k++)
            {
                int row = _pattern.Neighbours[k];
                if (row == column) values[k] = isHeld[column] ? 1 : _product[k] + addedDiagonal[column];
                else values[k] = isHeld[row] || isHeld[column] ? 0 : _product[k];
            }
        }
        try
        {
            _factor = SparseLDL.Create(_pattern.MatrixOf(values), _pattern.Order);
            return true;
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // CSparse has no other way to report a zero pivot.
            return false;
        }
    }

    public double[] Solve(double[] right)
    {
        double[] solution = new double[right.Length];
        _factor!.Solve(right, solution);
        return solution;
    }
}
