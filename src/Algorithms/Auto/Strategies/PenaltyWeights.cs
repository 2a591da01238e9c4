namespace LsgoActors.Algorithms.Auto.Strategies;

/// <summary>
/// First weights for an exact penalty. Its minimum is feasible if each weight exceeds its constraint's multiplier
/// (Nocedal and Wright 2006, Theorem 17.3), while far greater ones make a narrow valley.
/// </summary>
internal static class PenaltyWeights
{
    private const int Samples = 8;

    /// <summary>As a share of a long move.</summary>
    private const double SampleDeviation = 0.02;

    private const double MarginOverMultiplier = 2;

    /// <summary>
    /// Each is at least the ratio of the objective's change to its constraint's at some random points, so that no unit
    /// matters.
    /// </summary>
    /// <param name="gate">With its origin at a point that works.</param>
    /// <param name="atOrigin">The outputs there.</param>
    /// <param name="multipliers">Empty if they are not known.</param>
    /// <param name="random">For the points.</param>
    public static double[] Estimate(IOutputGate gate, double[] atOrigin, double[] multipliers, RandomStream random)
    {
        var schema = gate.Schema;
        double[] weights = new double[schema.Constraints.Length];
        if (weights.Length == 0) return weights;
        double[][] samples = SampleOutputs(gate, random);
        double valueChange = MeanChange(samples.Select(outputs => schema.ValueOf(outputs) - schema.ValueOf(atOrigin)));
        for (int k = 0; k < weights.Length; k++)
        {
            int output = schema.ObjectiveCount + k;
            double ratio = valueChange / MeanChange(samples.Select(outputs => outputs[output] - atOrigin[output]));
            double multiplier = k < multipliers.Length ? Math.Abs(multipliers[k]) : 0;
            weights[k] = Math.Max(ratio, MarginOverMultiplier * multiplier);
        }
        return weights;
    }

    private static double[][] SampleOutputs(IOutputGate gate, RandomStream random)
    {
        int n = gate.Box.Dimension;
        double[] points = new double[Samples * n];
        for (int start = 0; start < points.Length; start += n)
        {
            for (int i = 0; i < n; i++)
                points[start + i] = gate.Origin[i] + (SampleDeviation * gate.Scales[i] * random.Normal());
            gate.Box.Mirror(points.AsSpan(start, n));
        }
        double[] outputs = new double[Samples * gate.Schema.Count];
        gate.Evaluate(points, outputs);
        return [.. outputs.Chunk(gate.Schema.Count)];
    }

    /// <summary>1 if nothing changed, since any unit will do then.</summary>
    private static double MeanChange(IEnumerable<double> changes)
    {
        double mean = changes.Where(double.IsFinite).Sum(change => Math.Abs(change) / Samples);
        return mean > 0 ? mean : 1;
    }
}
