using System.Diagnostics;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.SubpopActor.Slots;

/// <summary>
/// Evaluates on the calling thread while the objective is quick or wants whole batches, and on the slots while it is
/// slow. Values that were slow to get go into the log, and a replay takes them from there.
/// </summary>
/// <param name="objective">The run's objective.</param>
/// <param name="spread">Hands a batch to the slots.</param>
/// <param name="log">Null for a run without a store.</param>
/// <param name="best">Offered each value from the slots as it comes in.</param>
internal sealed class ParallelEvaluator(
    ThrottledObjective objective, Action<ParallelBatch> spread, ValueLog? log, BestSoFar best) : IEvaluator
{
    private readonly double[] _context = new double[objective.Dimension];
    private IEvaluator? _own;
    private bool _isOwnCurrent, _isReplaying;
    private ParallelBatch? _spread;
    private WorkId _stretch;
    private long _position;

    /// <summary>The finished points of the batch in progress, which no gate has counted yet.</summary>
    public WorkDone InBatch => _spread?.Done ?? WorkDone.None;

    public void Begin(WorkId stretch) => (_stretch, _position, _isReplaying) = (stretch, 0, log?.Knows(stretch) ?? false);

    public void SetContext(ReadOnlySpan<double> context)
    {
        context.CopyTo(_context);
        _isOwnCurrent = false;
    }

    public void PatchContext(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates)
    {
        PointBatch.Scatter(variables, coordinates, _context);
        if (_isOwnCurrent) _own?.PatchContext(variables, coordinates);
    }

    public BatchOutcome Evaluate(in PointBatch batch, Span<double> values, CancellationToken cancellation)
    {
        bool spreads = objective.IsSlow;
        if (_isReplaying && !spreads)
        {
            // A batch that the log knows only in part goes to a batch objective whole, as it did before.
            int known = KeysOf(batch).Count(key => log?.Find(key) is not null);
            spreads = objective.Speed == EvaluationSpeed.Batched ? known == batch.Count : known > 0;
        }
        var outcome = spreads ? Spread(batch, values, cancellation) : EvaluateHere(batch, values, cancellation);
        _position += batch.Count;
        return outcome;
    }

    private BatchOutcome EvaluateHere(in PointBatch batch, Span<double> values, CancellationToken cancellation)
    {
        if (cancellation.IsCancellationRequested) return default;
        _own ??= objective.CreateEvaluator();
        if (!_isOwnCurrent) _own.SetContext(_context);
        _isOwnCurrent = true;
        long start = Stopwatch.GetTimestamp();
        var outcome = objective.Evaluate(_own, batch, values, cancellation);
        if (log is null || Stopwatch.GetElapsedTime(start).TotalSeconds < batch.Count * ThrottledObjective.SlowSeconds) return outcome;
        var keys = KeysOf(batch);
        for (int point = 0; point < outcome.Evaluated; point++)
        {
            if (double.IsFinite(values[point])) log.Add(keys[point], values[point], null);
            else if (!cancellation.IsCancellationRequested) log.Add(keys[point], values[point], outcome.FirstError);
        }
        return outcome;
    }

    private BatchOutcome Spread(in PointBatch batch, Span<double> values, CancellationToken cancellation)
    {
        var keys = log is null ? [] : KeysOf(batch);
        var copy = BatchCopy.Of(batch);
        var points = _spread = new ParallelBatch(
            objective,
            _context,
            copy,
            _isReplaying ? point => log?.Find(keys[point]) : null,
            (point, value, error) =>
            {
                log?.Add(keys[point], value, error);
                // After a cancellation the context may be another, while a value from another node still comes in.
                if (!cancellation.IsCancellationRequested) best.Offer(copy[point], _context, value);
            },
            cancellation);
        spread(points);
        try
        {
            return points.Wait(values);
        }
        finally
        {
            _spread = null;
        }
    }

    private ValueLog.Key[] KeysOf(in PointBatch batch) => ValueLog.KeysOf(_stretch, _position, _context, batch);
}
