using LsgoActors.Algorithms.Auto.Pricing.Memory;

namespace LsgoActors.Algorithms.Auto.Pricing.Structure;

/// <summary>
/// Measures noise without repeating a point. Most pairs of variables do not interact, so their mixed differences hold
/// nothing else. Weak interactions of all pairs look the same, so a control pairs the variables with a tiny move of a
/// real one, where interactions vanish, or else with a set of moves, where they grow.
/// </summary>
/// <param name="gate">Over all free variables.</param>
/// <param name="pair">Where the moves start and end.</param>
/// <param name="order">The variables in random order.</param>
/// <param name="farOutputs">Those with all variables moved.</param>
internal sealed class NoiseProbe(RememberingGate gate, ProbePair pair, int[] order, double[] farOutputs)
{
    public const int LeastVariables = Pairs + 1 + SmallestSet;

    private const int FirstPairs = 2;
    private const int Pairs = 12;
    private const int SmallestSet = 4;
    private const int LargestSet = 64;
    private const int VariablesPerMember = 5;
    private const double TinyMove = 1e-7;
    private const double GrowthOfInteractions = 2;

    /// <summary>Mixed differences beyond so many medians are interactions.</summary>
    private const double Outlier = 6;

    /// <summary>Noise is at most this share of an output's spread, and less among few variables.</summary>
    private const double GreatestNoise = 0.05;
    private const double GreatestNoisePerVariable = 0.0005;

    /// <summary>Below this share of a spread it may be a solver's round-off, which a tiny move does not stir.</summary>
    private const double SolverRoundoff = 1e-6;

    /// <summary>For each output, the greatest effect of any move so far.</summary>
    private readonly double[] _spreads = [.. farOutputs.Zip(pair.Outputs, (far, near) => Math.Abs(far - near))];

    /// <summary>A cheap first look: whether no output of a few pairs shows more than some error.</summary>
    public bool IsWithin(Func<int, double> errorOf)
    {
        var samples = MixedDifferences(pair, FirstPairs, k => [order[k + 1]]);
        return samples.Count == FirstPairs
            && samples.TrueForAll(sample => sample.Index().All(output => output.Item <= errorOf(output.Index)));
    }

    /// <summary>For each output, the usual size of a mixed difference that is only noise.</summary>
    public double[] Measure()
    {
        int[] others = order[(Pairs + 1)..];
        int[] reals = [.. others.Where(variable => gate.Kinds[variable] == CoordinateKind.Real).Take(1)];
        int[] set = others[..Math.Clamp(order.Length / VariablesPerMember, SmallestSet, LargestSet)];
        var samples = MixedDifferences(pair, Pairs, k => [order[k + 1]]);
        var controls = reals.Length > 0
            ? MixedDifferences(pair.Shortened(reals[0], TinyMove), Pairs, _ => reals)
            : MixedDifferences(pair, Pairs, _ => set);
        double[] noise = new double[_spreads.Length];
        if (samples.Count == 0 || controls.Count == 0) return noise;

        // A dozen samples often mislead on one output among many, so the outputs decide together.
        int votes = 0;
        for (int output = 0; output < noise.Length; output++)
        {
            double size = UsualSize(samples, output), control = UsualSize(controls, output);
            if (size == 0) continue;
            votes += LooksLikeNoise(size, control, _spreads[output], reals.Length > 0) ? 1 : -1;
            noise[output] = control < Outlier * size ? Math.Max(size, control) : size;
        }
        if (votes < 0) Array.Clear(noise);
        return noise;
    }

    /// <summary>The root mean square, without the outliers.</summary>
    private static double UsualSize(List<double[]> samples, int output)
    {
        double median = samples.Select(sample => sample[output]).Order().ElementAt(samples.Count / 2);
        if (median == 0) return 0;
        var ratios = samples.Select(sample => sample[output] / median).Where(ratio => ratio <= Outlier);
        return median * Math.Sqrt(ratios.Average(ratio => ratio * ratio));
    }

    private bool LooksLikeNoise(double size, double control, double spread, bool isControlTiny)
    {
        if (size < SolverRoundoff * spread) return true;
        if (isControlTiny) return control > size / Outlier;
        double greatestShare = Math.Min(GreatestNoise, GreatestNoisePerVariable * order.Length);
        return size <= greatestShare * spread && control < GrowthOfInteractions * size;
    }

    /// <summary>Of the first variables, each with some partners. Those with a failed call are left out.</summary>
    private List<double[]> MixedDifferences(ProbePair moves, int count, Func<int, int[]> partnersOf)
    {
        double[][] Move(Func<int, int[]> set) =>
            moves.EvaluateMoves(gate, set(0).Length, [.. Enumerable.Range(0, count).SelectMany(set)]);
        var corners = Move(k => [order[k]]).Zip(Move(partnersOf), Move(k => [order[k], .. partnersOf(k)]));
        List<double[]> samples = [];
        foreach (var (one, other, both) in corners)
        {
            if (double.IsNaN(one[0] + other[0] + both[0])) continue;
            double[] sample = new double[_spreads.Length];
            for (int output = 0; output < sample.Length; output++)
            {
                double effect = one[output] - moves.Outputs[output];
                sample[output] = Math.Abs(both[output] - other[output] - effect);
                _spreads[output] = Math.Max(_spreads[output], Math.Abs(effect));
            }
            samples.Add(sample);
        }
        return samples;
    }
}
