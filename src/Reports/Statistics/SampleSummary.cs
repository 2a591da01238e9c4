using MathNet.Numerics.Statistics;

namespace LsgoActors.Reports.Statistics;

/// <summary>
/// The five figures of the CEC competitions; all null without runs. A run that has no value yet ranks last, and the
/// figures that would depend on its value are null. The deviation is the sample's, so it needs two runs.
/// </summary>
internal sealed record SampleSummary(double? Best, double? Median, double? Worst, double? Mean, double? Deviation)
{
    /// <param name="costs">The less the better, and infinite for a run without a value.</param>
    /// <param name="sign">Turns a cost into the user's value.</param>
    public static SampleSummary Of(IEnumerable<double> costs, double sign = 1)
    {
        double[] sorted = [.. costs.Order()];
        if (sorted.Length == 0) return new(null, null, null, null, null);
        double lower = sorted[(sorted.Length - 1) / 2];
        double upper = sorted[sorted.Length / 2];
        double median = double.IsFinite(lower + upper) ? (lower + upper) / 2 : lower / 2 + upper / 2;
        var (mean, deviation) = double.IsFinite(sorted[^1]) ? Moments(sorted) : (double.NaN, double.NaN);
        return new(
            Best: Finite(sign * sorted[0]),
            Median: Finite(sign * median),
            Worst: Finite(sign * sorted[^1]),
            Mean: Finite(sign * mean),
            Deviation: Finite(deviation));
    }

    /// <summary>
    /// Scaled by a power of two, so that squares neither overflow nor vanish. Equal values give exactly that value and
    /// 0.
    /// </summary>
    private static (double Mean, double Deviation) Moments(double[] values)
    {
        double largest = values.MaximumAbsolute();
        int exponent = largest > 0 ? Math.ILogB(largest) : 0;
        double[] scaled = [.. values.Select(value => Math.ScaleB(value, -exponent))];
        double mean = scaled.Mean();
        double variance = scaled.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
        return (Math.ScaleB(mean, exponent), Math.ScaleB(Math.Sqrt(variance), exponent));
    }

    // Adding zero turns -0 into 0.
    private static double? Finite(double value) => double.IsFinite(value) ? value + 0.0 : null;
}
