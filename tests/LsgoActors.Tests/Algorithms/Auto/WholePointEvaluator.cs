using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Tests.Algorithms.Auto;

/// <summary>
/// Hands each point over as an array of its own. Unlike a run's evaluator, it lets exceptions through.
/// </summary>
internal abstract class WholePointEvaluator(int dimension) : ContextEvaluator(dimension)
{
    public sealed override BatchOutcome Evaluate(
        in PointBatch batch, Span<double> values, CancellationToken cancellation)
    {
        for (int k = 0; k < batch.Count; k++)
        {
            double[] point = [.. Context];
            batch.Apply(k, point);
            double[] outputs = Call(point);
            outputs.CopyTo(values[(k * outputs.Length)..]);
        }
        return new BatchOutcome(batch.Count);
    }

    protected abstract double[] Call(double[] point);
}
