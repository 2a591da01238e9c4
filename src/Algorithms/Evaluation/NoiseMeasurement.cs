namespace LsgoActors.Algorithms.Evaluation;

internal static class NoiseMeasurement
{
    private const int Repeats = 8;

    /// <summary>
    /// The standard deviation of the value at the gate's incumbent. A repeatable objective costs one evaluation and
    /// gives 0.
    /// </summary>
    public static double Measure(EvaluationGate gate)
    {
        Span<double> values = stackalloc double[Repeats + 2];
        values[0] = gate.Value;
        Repeat(gate, values.Slice(1, 1));
        if (values[1] == values[0] || !double.IsFinite(values[1])) return 0;
        Repeat(gate, values[2..]);
        return Deviation(values);
    }

    /// <summary>
    /// Replaces the incumbent's value, which was chosen for being low and so is lucky, by the mean of fresh calls.
    /// Returns their standard deviation.
    /// </summary>
    public static double ReplaceValueByMean(EvaluationGate gate, int repeats = Repeats)
    {
        Span<double> values = stackalloc double[repeats];
        Repeat(gate, values);
        double mean = 0;
        foreach (double value in values) mean += value / repeats;
        if (double.IsFinite(mean)) gate.Move([], [], mean);
        return Deviation(values);
    }

    /// <summary>The mean value of a point over a few calls.</summary>
    public static double Mean(EvaluationGate gate, double[] point)
    {
        double[] values = new double[Repeats];
        double[] copies = [.. Enumerable.Repeat(point, Repeats).SelectMany(copy => copy)];
        gate.Evaluate(copies, values);
        return values.Sum(value => value / Repeats);
    }

    /// <summary>Evaluates the incumbent once for each of <paramref name="values"/>, as one batch.</summary>
    private static void Repeat(EvaluationGate gate, Span<double> values)
    {
        Span<double> coordinates = stackalloc double[values.Length];
        coordinates.Fill(gate.Point[0]);
        gate.EvaluateMoves(1, stackalloc int[values.Length], coordinates, values);
    }

    /// <summary>Over the finite values, scaled so that huge and tiny ones neither overflow nor vanish.</summary>
    private static double Deviation(ReadOnlySpan<double> values)
    {
        double[] finite = [.. values.ToArray().Where(double.IsFinite)];
        double spread = finite.Length > 1 ? finite.Max() - finite.Min() : 0;
        if (spread == 0 || !double.IsFinite(spread)) return 0;
        double[] scaled = [.. finite.Select(value => (value - finite[0]) / spread)];
        double mean = scaled.Average();
        double sumOfSquares = scaled.Sum(value => (value - mean) * (value - mean));
        return spread * Math.Sqrt(sumOfSquares / (finite.Length - 1));
    }
}
