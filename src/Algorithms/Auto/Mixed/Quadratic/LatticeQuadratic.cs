namespace LsgoActors.Algorithms.Auto.Mixed.Quadratic;

/// <summary>
/// A convex quadratic over reals and whole numbers, as the squared length of R z - y with an upper triangular R, where
/// z are the weights of basis vectors. The first vectors move only reals and take any weight; the others take whole
/// ones.
/// </summary>
internal sealed class LatticeQuadratic
{
    private const double Lovasz = 0.9;
    private const int SwapsPerEntry = 10;
    private const double Stiffness = 1e3;

    /// <summary>The columns of R.</summary>
    private readonly double[][] _columns;
    private readonly double[] _target;
    private readonly int _realCount;

    private LatticeQuadratic(double[][] columns, double[] gradient, double[][] basis, int realCount)
    {
        _columns = columns;
        _realCount = realCount;
        Basis = [.. basis.Select(vector => vector.ToArray())];
        _target = new double[gradient.Length];
        for (int i = 0; i < _target.Length; i++)
            _target[i] = (-gradient[i] - Dot(columns[i], _target, i)) / columns[i][i];
    }

    public double[][] Basis { get; }

    /// <summary>The length of y: how far the centre is from the least point without whole numbers.</summary>
    public double Distance => Math.Sqrt(Dot(_target, _target, _target.Length));

    public long Operations { get; private set; }

    /// <summary>Adds to the Hessian's diagonal until it is positive definite. Null if the model has no use.</summary>
    public static LatticeQuadratic? Of(Parabola parabola, double[][] basis, int realCount)
    {
        var (gradient, hessian) = parabola;
        const double leastSizeShare = 1e-12, leastShift = 1e-6, greatestShift = 1e6, growth = 4;
        double[] sizes = [.. hessian.Select((row, i) => row[i] > 0 ? row[i] : Math.Abs(gradient[i]) - row[i])];
        double leastSize = leastSizeShare * sizes.Max();
        if (!(leastSize > 0) || !double.IsFinite(leastSize + gradient.Sum())) return null;
        sizes = [.. sizes.Select(size => Math.Max(size, leastSize))];
        for (double shift = 0; shift < greatestShift; shift = Math.Max(leastShift, growth * shift))
        {
            if (Cholesky(hessian, sizes, shift) is null) continue;

            // The least shift that will do leaves the model nearly flat in some direction.
            var columns = Cholesky(hessian, sizes, 2 * shift);
            return columns is null ? null : new LatticeQuadratic(columns, gradient, basis, realCount);
        }
        return null;
    }

    /// <summary>The length of a basis vector's image under R.</summary>
    public double LengthOf(int i) => Math.Sqrt(Dot(_columns[i], _columns[i], i + 1));

    /// <summary>The move to the least point without whole numbers.</summary>
    public double[] NewtonMove()
    {
        double[] weights = new double[_columns.Length];
        for (int level = weights.Length - 1; level >= 0; level--) weights[level] = IdealWeight(level, weights, 1);
        return Combine(weights);
    }

    /// <summary>Adds a stiff term that holds one entry of the move at a value, and rotates it into R.</summary>
    public void Pin(int entry, double value)
    {
        // The least costly unit move of the entry costs 1 / flexibility.
        double[] row = [.. Basis.Select(vector => vector[entry])], solved = new double[row.Length];
        for (int i = 0; i < row.Length; i++) solved[i] = (row[i] - Dot(_columns[i], solved, i)) / _columns[i][i];
        double weight = Stiffness / Math.Sqrt(Dot(solved, solved, row.Length)), target = weight * value;
        for (int i = 0; i < row.Length; i++) row[i] *= weight;
        for (int i = 0; i < row.Length; i++)
        {
            var rotation = Rotation.Of(_columns[i][i], row[i]);
            for (int k = i; k < row.Length; k++) rotation.Apply(ref _columns[k][i], ref row[k]);
            rotation.Apply(ref _target[i], ref target);
        }
        Operations += 4L * row.Length * row.Length;
    }

    /// <summary>
    /// Makes the basis short and nearly orthogonal in R (Lenstra, Lenstra and Lovász 1982). Each vector then carries
    /// the move of the reals that best makes up for it.
    /// </summary>
    public void Reduce()
    {
        int n = _columns.Length;
        for (int k = 1, swaps = 0; k < n;)
        {
            for (int i = k - 1; i >= 0; i--)
            {
                double factor = _columns[k][i] / _columns[i][i];
                SubtractColumn(k, i < _realCount ? factor : Math.Round(factor), i);
            }
            double above = _columns[k][k - 1], diagonal = _columns[k][k], before = _columns[k - 1][k - 1];
            bool isShorter = (above * above) + (diagonal * diagonal) < Lovasz * before * before;
            bool isSwapped = k > _realCount && isShorter && swaps++ < SwapsPerEntry * n * n;
            if (isSwapped) SwapWithPrevious(k);
            k = isSwapped ? Math.Max(1, k - 1) : k + 1;
            Operations += 4 * n;
        }
    }

    /// <summary>
    /// The moves that come nearest to a multiple of the Newton step, nearest first, as far as a search of so many nodes
    /// finds them (Schnorr and Euchner 1994).
    /// </summary>
    public IEnumerable<double[]> NearestMoves(double multiple, int count, int mostNodes)
    {
        List<(double Cost, double[] Weights)> found = [];
        double[] weights = new double[_columns.Length];
        int nodes = 0;
        Descend(weights.Length - 1, 0);
        Operations += (long)nodes * weights.Length;
        return found.Select(move => Combine(move.Weights));

        void Descend(int level, double cost)
        {
            if (level < _realCount)
            {
                for (; level >= 0; level--) weights[level] = IdealWeight(level, weights, multiple);
                found.Insert(found.Count(other => other.Cost <= cost), (cost, [.. weights]));
                if (found.Count > count) found.RemoveAt(count);
                return;
            }
            double ideal = IdealWeight(level, weights, multiple), nearest = Math.Round(ideal);
            double side = ideal < nearest ? -1 : 1;
            for (int rank = 0; nodes++ < mostNodes; rank++)
            {
                weights[level] = nearest + (rank % 2 == 1 ? side * (rank + 1) / 2 : -side * rank / 2);
                double miss = (weights[level] - ideal) * _columns[level][level], total = cost + (miss * miss);
                if (!(total < (found.Count == count ? found[^1].Cost : double.PositiveInfinity))) return;
                Descend(level - 1, total);
            }
        }
    }

    private static double Dot(double[] a, double[] b, int count)
    {
        double sum = 0;
        for (int i = 0; i < count; i++) sum += a[i] * b[i];
        return sum;
    }

    private static double[][]? Cholesky(double[][] hessian, double[] sizes, double shift)
    {
        const double leastPivotShare = 1e-12;
        double[][] columns = new double[sizes.Length][];
        for (int k = 0; k < columns.Length; k++)
        {
            double[] column = columns[k] = new double[sizes.Length];
            for (int i = 0; i < k; i++) column[i] = (hessian[k][i] - Dot(columns[i], column, i)) / columns[i][i];
            double pivot = hessian[k][k] + (shift * sizes[k]) - Dot(column, column, k);
            if (!(pivot > leastPivotShare * sizes[k])) return null;
            column[k] = Math.Sqrt(pivot);
        }
        return columns;
    }

    /// <summary>The best weight of one vector, given those of the later ones.</summary>
    private double IdealWeight(int level, double[] weights, double multiple)
    {
        double rest = multiple * _target[level];
        for (int k = level + 1; k < weights.Length; k++) rest -= _columns[k][level] * weights[k];
        return rest / _columns[level][level];
    }

    private double[] Combine(double[] weights)
    {
        double[] move = new double[weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            for (int j = 0; j < move.Length; j++) move[j] += weights[i] * Basis[i][j];
        }
        return move;
    }

    private void SubtractColumn(int k, double factor, int other)
    {
        if (factor == 0) return;
        for (int i = 0; i <= other; i++) _columns[k][i] -= factor * _columns[other][i];
        for (int j = 0; j < Basis[k].Length; j++) Basis[k][j] -= factor * Basis[other][j];
        Operations += 2 * Basis.Length;
    }

    /// <summary>A rotation makes R triangular again.</summary>
    private void SwapWithPrevious(int k)
    {
        (_columns[k - 1], _columns[k]) = (_columns[k], _columns[k - 1]);
        (Basis[k - 1], Basis[k]) = (Basis[k], Basis[k - 1]);
        var rotation = Rotation.Of(_columns[k - 1][k - 1], _columns[k - 1][k]);
        foreach (double[] column in _columns.Skip(k - 1).Append(_target))
            rotation.Apply(ref column[k - 1], ref column[k]);
        _columns[k - 1][k] = 0;
    }

    private readonly record struct Rotation(double Cosine, double Sine)
    {
        /// <summary>The Givens rotation that turns the second number into 0.</summary>
        public static Rotation Of(double kept, double removed)
        {
            double length = Math.Sqrt((kept * kept) + (removed * removed));
            return new Rotation(kept / length, removed / length);
        }

        public void Apply(ref double a, ref double b) =>
            (a, b) = ((Cosine * a) + (Sine * b), (Cosine * b) - (Sine * a));
    }
}
