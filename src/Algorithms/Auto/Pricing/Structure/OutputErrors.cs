using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Auto.Pricing.Memory;

namespace LsgoActors.Algorithms.Auto.Pricing.Structure;

/// <summary>
/// Tells real differences of outputs from round-off, printed digits and noise. It measures noise without repeating a
/// point: most pairs of variables do not interact, so their mixed differences hold nothing else.
/// </summary>
internal sealed class OutputErrors(int outputCount) : IStateful
{
    private const int FirstPairs = 2;
    private const int Pairs = 12;
    private const int SmallestSet = 4;
    private const int LargestSet = 64;
    private const int VariablesPerMember = 6;
    private const double GrowthOfInteractions = 2.2;
    private const double RelativeRoundoff = 1e-11;

    /// <summary>In multiples of the root mean square of a mixed difference, which is twice the noise.</summary>
    private const double NoiseMargin = 5;

    /// <summary>Mixed differences beyond so many medians are interactions.</summary>
    private const double Outlier = 6;

    /// <summary>Noise is at most this share of an output's spread, and less among few variables, whose pairs often interact.</summary>
    private const double GreatestNoise = 0.05;
    private const double GreatestNoisePerVariable = 0.0005;

    /// <summary>Shorter numbers are more likely exact than rounded.</summary>
    private const int LeastPrintedDigits = 4;
    private const int LeastPrintedWholeDigits = 6;

    private readonly double[] _noise = new double[outputCount];
    private double[] _farOutputs = new double[outputCount];

    /// <summary>False if the allowance cut it short.</summary>
    public bool TryMeasure(RememberingGate gate, ProbePair pair, int[] order)
    {
        _farOutputs = gate.Evaluate([.. pair.To]);
        if (double.IsNaN(_farOutputs[0])) _farOutputs = pair.Outputs;
        if (order.Length < Pairs + 1 + SmallestSet) return !gate.WasCut;
        double[] spreads = [.. _farOutputs.Zip(pair.Outputs, (far, near) => Math.Abs(far - near))];
        var ofPairs = MixedDifferences(gate, pair, FirstPairs, k => [order[k]], k => [order[k + 1]], spreads);
        if (ofPairs.Count == FirstPairs && ofPairs.TrueForAll(sample => IsRoundoff(sample, pair))) return true;

        ofPairs = MixedDifferences(gate, pair, Pairs, k => [order[k]], k => [order[k + 1]], spreads);
        int[] set = order[^Math.Clamp(order.Length / VariablesPerMember, SmallestSet, LargestSet)..];
        var ofSets = MixedDifferences(gate, pair, Pairs, k => [order[k]], _ => set, spreads);
        if (gate.WasCut) return false;

        double greatestShare = Math.Min(GreatestNoise, GreatestNoisePerVariable * order.Length);
        for (int output = 0; output < outputCount && ofPairs.Count > 0 && ofSets.Count > 0; output++)
        {
            double median = MedianOf(ofPairs, output);
            if (median == 0 || median > greatestShare * spreads[output]) continue;
            var ratios = ofPairs.Select(sample => sample[output] / median).Where(ratio => ratio <= Outlier);
            double size = median * Math.Sqrt(ratios.Average(ratio => ratio * ratio));
            // Weak interactions of all pairs look like noise too, but they grow with the number of moved variables.
            double medianOfSets = MedianOf(ofSets, output);
            _noise[output] = Math.Max(size, medianOfSets);
            if (medianOfSets > GrowthOfInteractions * size) _noise[output] = 0;
        }
        return true;
    }

    public bool Differ(int output, double first, double second) => Math.Abs(first - second) > NoiseMargin * _noise[output];

    /// <summary>Whether one move has another effect on an output after a second move.</summary>
    public bool Interact(int output, double neither, double first, double second, double both)
    {
        double difference = Math.Abs((both - second) - (first - neither));
        double magnitude = Math.Max(Math.Max(Math.Abs(neither), Math.Abs(first)), Math.Max(Math.Abs(second), Math.Abs(both)));
        if (difference <= Math.Max(Roundoff(output, magnitude), NoiseMargin * _noise[output])) return false;
        // Each of the four is off by at most half a spacing, and noise may tip each over once more.
        return difference > (2.5 * PrintedSpacing([neither, first, second, both], magnitude)) + _noise[output];
    }

    /// <summary>The error to expect of an output around some value.</summary>
    public double At(int output, double value, double otherValue)
    {
        double spacing = PrintedSpacing([value, otherValue, _farOutputs[output]], Math.Abs(value));
        return Math.Max(Math.Max(_noise[output] / 2, spacing), PortableMath.Epsilon * Math.Abs(value));
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<double>(_noise);
        _farOutputs = state.Array(_farOutputs);
    }

    private static double PrintedSpacing(ReadOnlySpan<double> values, double magnitude)
    {
        var digits = default(PrintedDigits);
        foreach (double value in values) digits = digits.With(value);
        int least = digits.FinestPlace >= 0 ? LeastPrintedWholeDigits : LeastPrintedDigits;
        return digits.Significant < least ? 0 : digits.SpacingAt(magnitude);
    }

    private static double MedianOf(List<double[]> samples, int output) =>
        samples.Select(sample => sample[output]).Order().ElementAt(samples.Count / 2);

    /// <summary>For some pairs of sets, less those with a failed call. It widens the spreads by what it sees.</summary>
    private static List<double[]> MixedDifferences(
        RememberingGate gate, ProbePair pair, int count, Func<int, int[]> first, Func<int, int[]> second, double[] spreads)
    {
        double[][] Move(Func<int, int[]> set) =>
            pair.EvaluateMoves(gate, set(0).Length, [.. Enumerable.Range(0, count).SelectMany(set)]);
        List<double[]> differences = [];
        foreach (var (one, other, both) in Move(first).Zip(Move(second), Move(k => [.. first(k), .. second(k)])))
        {
            if (double.IsNaN(one[0] + other[0] + both[0])) continue;
            double[] sample = new double[spreads.Length];
            for (int output = 0; output < sample.Length; output++)
            {
                double effect = one[output] - pair.Outputs[output];
                sample[output] = Math.Abs(both[output] - other[output] - effect);
                spreads[output] = Math.Max(spreads[output], Math.Abs(effect));
            }
            differences.Add(sample);
        }
        return differences;
    }

    private bool IsRoundoff(double[] differences, ProbePair pair) =>
        Enumerable.Range(0, outputCount).All(output => differences[output] <= Roundoff(output, pair.Outputs[output]));

    /// <summary>A small value may be a difference of large terms, which the far point shows.</summary>
    private double Roundoff(int output, double value) =>
        RelativeRoundoff * Math.Max(Math.Abs(value), Math.Abs(_farOutputs[output]));
}
