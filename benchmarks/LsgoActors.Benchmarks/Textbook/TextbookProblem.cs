using LsgoActors.Problems.Formulas;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;

namespace LsgoActors.Benchmarks.Textbook;

/// <summary>A large-scale test problem from outside the CEC suites.</summary>
internal sealed record TextbookProblem(string Name, string Kind, double Lower, double Upper, string Formula)
{
    public int Dimension { get; init; } = 500;

    /// <summary>
    /// Each variable's range is moved at random by up to this share of its width, so that the centre is no good guess.
    /// </summary>
    public double BoxShift { get; init; } = 0.25;

    /// <summary>
    /// The standard deviation of the noise: this much, plus <see cref="RelativeNoise"/> times the value.
    /// </summary>
    public double AbsoluteNoise { get; init; }

    public double RelativeNoise { get; init; }

    /// <summary>The problem as the optimizers see it.</summary>
    public Problem Create(long seed)
    {
        var clean = CreateClean(seed);
        return AbsoluteNoise + RelativeNoise == 0
            ? clean
            : new Problem(clean.Bounds, new Noisy(this, clean.Objective, new RandomStream(seed, "noise")));
    }

    /// <summary>The problem without its noise, by which results are judged.</summary>
    public Problem CreateClean(long seed)
    {
        var random = new RandomStream(seed, "box");
        double range = Upper - Lower;
        double[] shifts = [.. Enumerable.Range(0, Dimension).Select(_ => random.Uniform(-BoxShift, BoxShift) * range)];
        var bounds = new Bounds([.. shifts.Select(shift => Lower + shift)], [.. shifts.Select(shift => Upper + shift)]);
        return new Problem(bounds, new BlackBox(FormulaObjective.Compile(Formula, Dimension, null)));
    }

    /// <summary>Hides that it is a formula, whose structure auto would otherwise read off.</summary>
    private sealed class BlackBox(IObjective formula) : IObjective
    {
        public IEvaluator CreateEvaluator(int dimension) => formula.CreateEvaluator(dimension);
    }

    /// <summary>For one thread only: its evaluators share the random stream.</summary>
    private sealed class Noisy(TextbookProblem problem, IObjective clean, RandomStream random) : IObjective
    {
        public EvaluationSpeed Speed => EvaluationSpeed.Fast;

        public IEvaluator CreateEvaluator(int dimension) =>
            new NoisyEvaluator(problem, clean.CreateEvaluator(dimension), random);
    }

    private sealed class NoisyEvaluator(TextbookProblem problem, IEvaluator clean, RandomStream random) : IEvaluator
    {
        public void SetContext(ReadOnlySpan<double> context) => clean.SetContext(context);

        public void PatchContext(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates) =>
            clean.PatchContext(variables, coordinates);

        public BatchOutcome Evaluate(in PointBatch batch, Span<double> values, CancellationToken cancellation)
        {
            var outcome = clean.Evaluate(batch, values, cancellation);
            foreach (ref double value in values)
                value += random.Normal() * (problem.AbsoluteNoise + (problem.RelativeNoise * Math.Abs(value)));
            return outcome;
        }
    }
}
