namespace LsgoActors.Algorithms.Auto.Grouping;

/// <summary>
/// Measures the round-off of an objective that is coarser than a double, from high-order differences along a line
/// (Moré and Wild 2011). What a smooth function leaves in those shrinks with the spacing, and round-off does not.
/// </summary>
internal static class RoundoffEstimator
{
    public const int Cost = Spacings * Points;

    private const int Spacings = 9;
    private const int Points = 9;
    private const int Order = 4;
    private const double Agreement = 5;

    /// <summary>The variance of a fourth difference of unit noise.</summary>
    private const double Amplification = 70;

    /// <summary>Returns 0 if the values are about as fine as doubles.</summary>
    public static double Measure(EvaluationGate gate)
    {
        List<double> level = [];
        double[] points = new double[Points * gate.Dimension];
        double[] values = new double[Points];
        for (int spacing = 0; spacing < Spacings; spacing++)
        {
            PlacePoints(gate, Math.ScaleB(1, -7 - (4 * spacing)), points);
            gate.Evaluate(points, values);
            if (!values.All(double.IsFinite)) continue;
            // Values that no longer differ confirm a level that only two spacings have shown.
            if (values.Distinct().Count() < Points / 2) return level.Count >= 2 ? 2 * level.Max() : 0;
            double estimate = Estimate([.. values]);
            if (estimate < 8 * PortableMath.Epsilon * values.Max(Math.Abs)) return 0;
            if (level.Count > 0 && Disagree(estimate, level[^1])) level.Clear();
            level.Add(estimate);
        }
        return level.Count >= 3 ? 2 * level.Max() : 0;
    }

    private static bool Disagree(double first, double second) =>
        first > Agreement * second || second > Agreement * first;

    /// <summary>Steps are powers of two, so that the points are evenly spaced to the last bit.</summary>
    private static void PlacePoints(EvaluationGate gate, double spacing, double[] points)
    {
        var (box, n) = (gate.Box, gate.Dimension);
        for (int i = 0; i < n; i++)
        {
            int towardCentre = gate.Point[i] < box.Centre(i) ? 1 : -1;
            double step = Math.ScaleB(towardCentre, Math.ILogB(spacing * box.ScaleAt(i, gate.Point[i])));
            for (int k = 0; k < Points; k++) points[(k * n) + i] = gate.Point[i] + ((k + 1) * step);
        }
    }

    private static double Estimate(double[] values)
    {
        for (int order = 1; order <= Order; order++)
            for (int k = 0; k < Points - order; k++) values[k] = values[k + 1] - values[k];
        var differences = values[..(Points - Order)];
        double largest = differences.Max(Math.Abs);
        if (!(largest > 0)) return 0;
        double meanSquare = differences.Average(difference => difference / largest * (difference / largest));
        return largest * Math.Sqrt(meanSquare / Amplification);
    }
}
