namespace LsgoActors.Algorithms.Auto.Mixed.Linear;

/// <summary>
/// The dual simplex method on a dense tableau, for small linear programs whose variables all have finite bounds. Any
/// basis of such a program is dual feasible, so after a change of bounds it goes on from the last one.
/// </summary>
internal sealed class DualSimplex
{
    private const double Tolerance = 1e-10;
    private const double LeastPivot = 1e-9;
    private const int PivotsPerVariable = 4;

    private readonly double[][] _rows;
    private readonly double[] _costs, _reducedCosts;
    private readonly int[] _basis;
    private readonly bool[] _isBasic;

    /// <param name="rows">Each says that its product with the variables is 0. They become the tableau.</param>
    /// <param name="basis">For each row a variable without cost, whose column has only a 1 in that row.</param>
    /// <param name="costs">To be minimized.</param>
    public DualSimplex(double[][] rows, int[] basis, double[] costs)
    {
        _rows = rows;
        _basis = basis;
        _costs = costs;
        _reducedCosts = [.. costs];
        _isBasic = new bool[costs.Length];
        foreach (int variable in basis) _isBasic[variable] = true;
        Lower = new double[costs.Length];
        Upper = new double[costs.Length];
        Values = new double[costs.Length];
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Values { get; }

    /// <summary>By how much the cost would rise per unit of each variable.</summary>
    public ReadOnlySpan<double> ReducedCosts => _reducedCosts;

    /// <summary>The multiplications so far, roughly.</summary>
    public long Operations { get; private set; }

    /// <summary>The least cost; infinite if there is no solution that costs less than the cutoff.</summary>
    public double Solve(double cutoff)
    {
        double cost = PlaceAtBounds();
        for (int pivots = 0; cost < cutoff && pivots < PivotsPerVariable * Values.Length; pivots++)
        {
            var (row, excess) = FindLeaving();
            if (row < 0) return cost;
            int entering = FindEntering(_rows[row], excess);
            if (entering < 0) break;
            double change = excess / _rows[row][entering];
            cost += change * _reducedCosts[entering];
            for (int i = 0; i < _rows.Length; i++) Values[_basis[i]] -= change * _rows[i][entering];
            Values[entering] += change;
            Pivot(row, entering);
        }
        return double.PositiveInfinity;
    }

    private static void Subtract(double[] target, double factor, double[] row)
    {
        for (int j = 0; j < target.Length; j++) target[j] -= factor * row[j];
    }

    /// <summary>Puts each variable outside the basis at its cheaper bound, and returns the cost.</summary>
    private double PlaceAtBounds()
    {
        foreach (int variable in _basis) Values[variable] = 0;
        for (int j = 0; j < Values.Length; j++)
        {
            if (_isBasic[j]) continue;
            Values[j] = _reducedCosts[j] < 0 ? Upper[j] : Lower[j];
            if (Values[j] == 0) continue;
            for (int i = 0; i < _rows.Length; i++) Values[_basis[i]] -= Values[j] * _rows[i][j];
            Operations += _rows.Length;
        }
        double cost = 0;
        for (int j = 0; j < Values.Length; j++) cost += _costs[j] * Values[j];
        Operations += 4 * Values.Length;
        return cost;
    }

    /// <summary>The row whose variable is farthest beyond its bounds, or -1, and that signed distance.</summary>
    private (int Row, double Excess) FindLeaving()
    {
        (int Row, double Excess) worst = (-1, Tolerance);
        for (int i = 0; i < _rows.Length; i++)
        {
            int j = _basis[i];
            double excess = Values[j] > Upper[j] ? Values[j] - Upper[j] : Math.Min(0, Values[j] - Lower[j]);
            if (Math.Abs(excess) > Math.Abs(worst.Excess)) worst = (i, excess);
        }
        return worst;
    }

    private int FindEntering(double[] row, double excess)
    {
        int entering = -1;
        double leastRatio = double.PositiveInfinity;
        for (int j = 0; j < row.Length; j++)
        {
            double size = Math.Abs(row[j]);
            if (size < LeastPivot || _isBasic[j] || Lower[j] == Upper[j]) continue;
            bool wouldRise = row[j] * excess > 0, canRise = Values[j] - Lower[j] < Upper[j] - Values[j];
            if (wouldRise != canRise) continue;

            // The tolerance decides ties for the greater pivot.
            double ratio = (Math.Abs(_reducedCosts[j]) + (1e-3 * Tolerance)) / size;
            if (ratio < leastRatio) (entering, leastRatio) = (j, ratio);
        }
        return entering;
    }

    private void Pivot(int place, int entering)
    {
        double[] row = _rows[place];
        double pivot = row[entering];
        for (int j = 0; j < row.Length; j++) row[j] /= pivot;
        foreach (double[] other in _rows)
        {
            if (other == row || other[entering] == 0) continue;
            Subtract(other, other[entering], row);
            Operations += row.Length;
        }
        Subtract(_reducedCosts, _reducedCosts[entering], row);
        Operations += 4 * row.Length;
        _isBasic[_basis[place]] = false;
        _isBasic[entering] = true;
        _basis[place] = entering;
    }
}
