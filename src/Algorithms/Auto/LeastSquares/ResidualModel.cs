using LsgoActors.Algorithms.Auto.Jacobians;

namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>The Jacobian of the residuals, kept up to date between measurements, and the norm for steps.</summary>
internal sealed class ResidualModel : IStateful
{
    /// <summary>A weight falls to no less than this share of the one before.</summary>
    private const double WeightMemory = 0.9;

    /// <summary>
    /// But it is at most so many times what it would be without memory, as a far start can be very steep.
    /// </summary>
    private const double GreatestExcess = 100;

    /// <summary>Over its length, a variable weighs at least this share of what the average one does.</summary>
    private const double LeastWeightShare = 0.3;

    private SparseJacobian? _jacobian;

    public bool IsKnown => _jacobian is not null;

    public SparseJacobian Jacobian => _jacobian ?? throw new InvalidOperationException("No Jacobian is known.");

    /// <summary>
    /// For each variable, about the norm of its column (Moré 1978), so that units do not matter. One with hardly any
    /// effect gets more, or it would be sent to its bounds at once.
    /// </summary>
    public double[] Weights { get; private set; } = [];

    /// <summary>Takes a measured Jacobian, and for each variable the length of a long move.</summary>
    public void Adopt(SparseJacobian jacobian, double[] lengths)
    {
        _jacobian = jacobian;
        double[] norms = ColumnNorms(), before = Weights;
        double meanEffect = VectorKernels.Dot(norms, lengths) / norms.Length;
        double leastEffect = meanEffect > 0 ? LeastWeightShare * meanEffect : 1;
        Weights = new double[norms.Length];
        for (int j = 0; j < norms.Length; j++)
        {
            double least = lengths[j] > 0 ? leastEffect / lengths[j] : 1;
            double weight = Math.Max(norms[j], least);
            double remembered = before.Length > 0 ? WeightMemory * before[j] : 0;
            Weights[j] = Math.Clamp(remembered, weight, GreatestExcess * weight);
        }
    }

    public double LengthOf(double[] move)
    {
        double[] weighted = new double[move.Length];
        VectorKernels.Multiply(move, Weights, weighted);
        return Math.Sqrt(VectorKernels.Dot(weighted, weighted));
    }

    public double[] ColumnNorms()
    {
        double[] sums = new double[Jacobian.Pattern.ColumnCount];
        for (int row = 0; row < Jacobian.Pattern.RowCount; row++)
        {
            int[] columns = Jacobian.ColumnsOf(row);
            double[] values = Jacobian.ValuesOf(row);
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
    /// <param name="isFresh">Whether the slopes were measured where the move began.</param>
    public void Update(double[] move, double[] misfits, double[] resolutions, bool isFresh)
    {
        // The update gives the mean slope along the move. From a true slope, twice as much gives that at its end.
        double factor = isFresh ? 2 : 1;
        double[] direction = [.. move.Select((change, j) => Weights[j] * Weights[j] * change)];
        for (int row = 0; row < misfits.Length; row++)
        {
            if (Math.Abs(misfits[row]) <= resolutions[row]) continue;
            int[] columns = Jacobian.ColumnsOf(row);
            double squaredLength = 0;
            foreach (int column in columns) squaredLength += direction[column] * move[column];
            double multiple = factor * misfits[row] / squaredLength;
            if (!double.IsFinite(multiple)) continue;
            double[] values = Jacobian.ValuesOf(row);
            for (int k = 0; k < columns.Length; k++) values[k] += multiple * direction[columns[k]];
        }
    }

    public void Transfer(StateStream state)
    {
        _jacobian = SparseJacobian.Transfer(state, _jacobian);
        Weights = state.Array(Weights);
    }
}
