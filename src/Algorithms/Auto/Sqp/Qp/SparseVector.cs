namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>Some entries of a vector. The others are 0.</summary>
internal readonly record struct SparseVector(int[] Columns, double[] Values)
{
    public double Norm => Vectors.Norm(Values);

    public double Dot(ReadOnlySpan<double> vector)
    {
        double sum = 0;
        for (int k = 0; k < Columns.Length; k++) sum += Values[k] * vector[Columns[k]];
        return sum;
    }

    public void AddTo(Span<double> vector, double factor)
    {
        for (int k = 0; k < Columns.Length; k++) vector[Columns[k]] += factor * Values[k];
    }

    /// <summary>The vector times a factor, in variables of these units if they are given.</summary>
    public SparseVector Scaled(double factor, double[]? units = null)
    {
        double[] values = new double[Values.Length];
        for (int k = 0; k < values.Length; k++) values[k] = factor * Values[k] * (units?[Columns[k]] ?? 1);
        return new SparseVector(Columns, values);
    }

    /// <summary>The least and the greatest product with a vector from a box.</summary>
    public (double Least, double Greatest) RangeOver(double[] lower, double[] upper)
    {
        double least = 0, greatest = 0;
        for (int k = 0; k < Columns.Length; k++)
        {
            double a = Values[k] * lower[Columns[k]], b = Values[k] * upper[Columns[k]];
            least += Math.Min(a, b);
            greatest += Math.Max(a, b);
        }
        return (least, greatest);
    }
}
