using LsgoActors.Algorithms.Auto.Jacobians;

namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>The Jacobian of the residuals, kept up to date between measurements, and the norm for steps.</summary>
internal sealed class ResidualModel : IStateful
{
    /// <summary>A weight falls to no less than this share of the one before.</summary>
    private static double WeightMemory => 0.5;

    /// <summary>Over its length, a variable weighs at least this share of what the average one does.</summary>
    private static double LeastWeightShare => 0.1;

    private SparseJacobian? _jacobian;

    public bool IsKnown => _jacobian is not null;

    public SparseJacobian Jacobian => _jacobian ?? throw new InvalidOperationException("No Jacobian is known.");

    /// <summary>
    /// For each variable, about the norm of its column (Moré 1978), so that units do not matter. One with hardly any
    /// effect gets more, or it would be sent to its bounds at once.
    /// </summary>
    public double[] Weights { get; private set; } = [];

    public void Adopt(SparseJacobian jacobian, double[] lengths)
    {
        _jacobian = jacobian;
        double[] norms = ColumnNorms(), before = Weights;
        double[] effects = [.. norms.Zip(lengths, (norm, length) => norm * length).Where(effect => effect > 0).Order()];
        double leastEffect = effects.Length > 0 ? LeastWeightShare * effects[effects.Length / 2] : 1;
        Weights = new double[norms.Length];
        for (int j = 0; j < norms.Length; j++)
        {
            double least = lengths[j] > 0 ? leastEffect / lengths[j] : 1;
            Weights[j] = Math.Max(Math.Max(norms[j], least), before.Length > 0 ? WeightMemory * before[j] : 0);
        }
    }

    public double LengthOf(double[] move)
    {
        double[] weighted = new double[move.Length];
        VectorKernels.Multiply(move, Weights, weighted);
        return Math.Sqrt(VectorKernels.Dot(weighted, weighted));
    }

    public double[] ColumnNorms() => ColumnNormsOf(Jacobian);

    public static double[] ColumnNormsOf(SparseJacobian matrix)
    {
        double[] sums = new double[matrix.Pattern.ColumnCount];
        for (int row = 0; row < matrix.Pattern.RowCount; row++)
        {
            int[] columns = matrix.ColumnsOf(row);
            double[] values = matrix.ValuesOf(row);
            for (int k = 0; k < columns.Length; k++) sums[columns[k]] += values[k] * values[k];
        }
        return [.. sums.Select(Math.Sqrt)];
    }

    /// <summary>
    /// The least change within the pattern that explains a move's residuals (Broyden 1965, Schubert 1970).
    /// </summary>
    /// <param name="move">The change of each variable.</param>
    /// <param name="misfits">The residuals after it, less those that the model expected.</param>
    /// <param name="resolutions">A smaller misfit says nothing about its row.</param>
    /// <param name="factor">1 gives the mean slope along the move.</param>
    public void Update(double[] move, double[] misfits, double[] resolutions, double factor)
    {
        double own = 0;
        for (int row = 0; row < misfits.Length; row++)
        {
            if (Math.Abs(misfits[row]) <= resolutions[row]) continue;
            int[] columns = Jacobian.ColumnsOf(row);
            double[] values = Jacobian.ValuesOf(row);
            double sum = 0;
            for (int k = 0; k < columns.Length; k++) sum += Share(k) * move[columns[k]];
            if (!(sum > 0)) continue;
            for (int k = 0; k < columns.Length; k++) values[k] += factor * misfits[row] * Share(k) / sum;

            double Share(int k) => Weights[columns[k]] * move[columns[k]] * (own == 0 ? Weights[columns[k]] : Math.Abs(values[k]) + (own * Weights[columns[k]]));
        }
    }

    public void Transfer(StateStream state)
    {
        _jacobian = SparseJacobian.Transfer(state, _jacobian);
        Weights = state.Array(Weights);
    }
}
