using LsgoActors.Shared.Evaluation;

namespace LsgoActors.SubpopActor;

/// <summary>Offers each batch to the <see cref="BestSoFar"/>, in the user's values and with its outputs.</summary>
internal sealed class BatchOfferingEvaluator(IEvaluator inner, int dimension, BestSoFar best) : IEvaluator
{
    private readonly double[] _context = new double[dimension];

    public void SetContext(ReadOnlySpan<double> context)
    {
        context.CopyTo(_context);
        inner.SetContext(context);
    }

    public void PatchContext(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates)
    {
        PointBatch.Scatter(variables, coordinates, _context);
        inner.PatchContext(variables, coordinates);
    }

    public BatchOutcome Evaluate(in PointBatch batch, Span<double> values, CancellationToken cancellation)
    {
        var outcome = inner.Evaluate(batch, values, cancellation);
        best.Offer(batch.Slice(0, outcome.Evaluated), _context, values);
        return outcome;
    }
}
