namespace LsgoActors.Algorithms.Auto.Sqp.Qp;

/// <summary>Plain loops over vectors of any length.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int k = 0; k < a.Length; k++) sum += a[k] * b[k];
        return sum;
    }

    public static double Norm(ReadOnlySpan<double> vector) => Math.Sqrt(Dot(vector, vector));

    public static double MaxNorm(ReadOnlySpan<double> vector)
    {
        double greatest = 0;
        foreach (double entry in vector) greatest = Math.Max(greatest, Math.Abs(entry));
        return greatest;
    }

    /// <summary>a + factor times b.</summary>
    public static double[] Add(ReadOnlySpan<double> a, double factor, ReadOnlySpan<double> b)
    {
        double[] sum = new double[a.Length];
        for (int k = 0; k < sum.Length; k++) sum[k] = a[k] + (factor * b[k]);
        return sum;
    }

    public static double[] Subtract(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Add(a, -1, b);
}
