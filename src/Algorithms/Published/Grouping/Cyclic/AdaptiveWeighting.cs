using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Published.Optimizers;

namespace LsgoActors.Algorithms.Published.Grouping.Cyclic;

/// <summary>
/// DECC-G's step between cycles: one weight multiplies each group's coordinates, and DE/rand/1/bin tunes the weights.
/// </summary>
internal sealed class AdaptiveWeighting(
    EvaluationGate gate, int[][] groups, int size, int generations, RandomStream random)
{
    public static readonly Parameter Generations = Parameter.Whole(
        "weighting-generations", 0, 0, 1e6, "generations of adaptive weighting after each cycle; 0 for none");

    private const double MutationFactor = 0.5;
    private const double CrossoverRate = 0.9;

    private readonly double[] _lower = new double[groups.Length];
    private readonly double[] _upper = new double[groups.Length];
    private readonly double[] _points = new double[size * gate.Dimension];

    /// <summary>
    /// Weights the context, the worst member and a random one. A better result replaces its source, and the context.
    /// </summary>
    public void Improve(SharedPopulation population, double[] values)
    {
        Weigh([.. gate.Point], gate.Value);
        int worst = Array.IndexOf(values, values.Max());
        int drawn = random.Below(size);
        values[worst] = Weigh(population.Member(worst), values[worst]);
        values[drawn] = Weigh(population.Member(drawn), values[drawn]);
        gate.MoveToBest();
    }

    private double Weigh(Span<double> source, double value)
    {
        if (gate.IsSpent || !FindRanges(source)) return value;
        double[][] weights = [.. Enumerable.Range(0, size).Select(_ => DrawWeights())];
        double[] values = Evaluate(source, weights);
        for (int generation = 0; generation < generations && !gate.IsSpent; generation++)
        {
            double[][] trials = Trials(weights);
            double[] trialValues = Evaluate(source, trials);
            for (int i = 0; i < size; i++)
                if (trialValues[i] <= values[i]) (weights[i], values[i]) = (trials[i], trialValues[i]);
        }
        int best = Array.IndexOf(values, values.Min());
        if (values[best] >= value) return value;
        Scale(source, weights[best], source);
        gate.Box.Clamp(source);
        return values[best];
    }

    private double[] DrawWeights() => [.. _lower.Select((lower, g) => random.Uniform(lower, _upper[g]))];

    /// <summary>The weights that keep each group within the box. False if some group has none.</summary>
    private bool FindRanges(ReadOnlySpan<double> source)
    {
        for (int g = 0; g < groups.Length; g++)
        {
            _lower[g] = double.NegativeInfinity;
            _upper[g] = double.PositiveInfinity;
            foreach (int j in groups[g])
            {
                double x = source[j] == 0 ? 1 : source[j];
                double toLower = gate.Box.Lower[j] / x;
                double toUpper = gate.Box.Upper[j] / x;
                _lower[g] = Math.Max(_lower[g], Math.Min(toLower, toUpper));
                _upper[g] = Math.Min(_upper[g], Math.Max(toLower, toUpper));
            }
            if (!(_lower[g] < _upper[g] && double.IsFinite(_upper[g] - _lower[g]))) return false;
        }
        return true;
    }

    private double[][] Trials(double[][] weights)
    {
        int[] donors = [.. Enumerable.Range(0, size)];
        random.Shuffle<int>(donors);
        double[][] trials = new double[size][];
        for (int i = 0; i < size; i++)
        {
            double[] a = weights[donors[i]];
            double[] b = weights[donors[(i + 1) % size]];
            double[] c = weights[donors[(i + 2) % size]];
            trials[i] = [.. weights[i]];
            int forced = random.Below(groups.Length);
            for (int g = 0; g < groups.Length; g++)
            {
                bool crosses = random.Uniform() < CrossoverRate || g == forced;
                if (!crosses) continue;
                double mutant = a[g] + (MutationFactor * (b[g] - c[g]));
                trials[i][g] = Sansde.Reflect(mutant, _lower[g], _upper[g]);
            }
        }
        return trials;
    }

    private double[] Evaluate(ReadOnlySpan<double> source, double[][] weights)
    {
        for (int i = 0; i < size; i++) Scale(source, weights[i], _points.AsSpan(i * gate.Dimension));
        double[] values = new double[size];
        gate.Evaluate(_points, values);
        return values;
    }

    private void Scale(ReadOnlySpan<double> source, double[] weights, Span<double> point)
    {
        for (int g = 0; g < groups.Length; g++)
            foreach (int j in groups[g]) point[j] = weights[g] * source[j];
    }
}
