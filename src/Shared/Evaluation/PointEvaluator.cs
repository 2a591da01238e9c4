namespace LsgoActors.Shared.Evaluation;

/// <summary>An <see cref="OutputsEvaluator"/> for a black box that returns one value.</summary>
internal abstract class PointEvaluator(int dimension) : OutputsEvaluator(dimension, outputCount: 1)
{
    /// <summary>Whatever this throws fails the point, except <see cref="ObjectiveUnavailableException"/>.</summary>
    protected abstract double ValueOf(ReadOnlySpan<double> point, CancellationToken cancellation);

    protected sealed override void WriteOutputs(
        ReadOnlySpan<double> point, Span<double> outputs, CancellationToken cancellation) =>
        outputs[0] = ValueOf(point, cancellation);
}
