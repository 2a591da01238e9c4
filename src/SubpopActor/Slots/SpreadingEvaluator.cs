using LsgoActors.Shared.Evaluation;

namespace LsgoActors.SubpopActor.Slots;

/// <summary>Evaluates on the calling thread while the objective is quick, and on the slots while it is slow.</summary>
internal sealed class SpreadingEvaluator(SharedObjective objective, EvaluationSlots slots) : IEvaluator
{
    private readonly double[] _context = new double[objective.Dimension];
    private IEvaluator? _own;
    private bool _isOwnCurrent;
    private SpreadBatch? _spread;

    /// <summary>The finished points of the batch in progress, which no gate has counted yet.</summary>
    public int FinishedInBatch => _spread?.Finished ?? 0;

    public void SetContext(ReadOnlySpan<double> context)
    {
        context.CopyTo(_context);
        _isOwnCurrent = false;
    }

    public void PatchContext(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates)
    {
        Batch.Scatter(variables, coordinates, _context);
        if (_isOwnCurrent) _own?.PatchContext(variables, coordinates);
    }

    public BatchOutcome Evaluate(in Batch batch, Span<double> values, CancellationToken cancellation)
    {
        if (objective.IsSlow) return Spread(batch, values, cancellation);
        _own ??= objective.CreateEvaluator();
        if (!_isOwnCurrent) _own.SetContext(_context);
        _isOwnCurrent = true;
        return objective.Evaluate(_own, batch, values, cancellation);
    }

    private BatchOutcome Spread(in Batch batch, Span<double> values, CancellationToken cancellation)
    {
        var spread = _spread = new SpreadBatch(objective, _context, batch, cancellation);
        slots.Add(spread);
        try
        {
            return spread.Wait(values);
        }
        finally
        {
            _spread = null;
        }
    }
}
