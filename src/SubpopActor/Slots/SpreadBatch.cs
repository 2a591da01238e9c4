using System.Runtime.ExceptionServices;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.SubpopActor.Slots;

/// <summary>A batch whose points are out on the slots. They start in order, so a cancellation leaves a prefix evaluated.</summary>
internal sealed class SpreadBatch
{
    private readonly object _sync = new();
    private readonly SharedObjective _objective;
    private readonly double[] _context, _coordinates, _values;
    private readonly int[]? _group;
    private readonly int[] _variables;
    private readonly int _width;
    private readonly CancellationToken _cancellation;
    private int _started, _finished, _firstFailed = int.MaxValue;
    private string? _firstError;
    private ExceptionDispatchInfo? _fatal;

    /// <summary>The context must not change until <see cref="Wait"/> returns.</summary>
    public SpreadBatch(SharedObjective objective, double[] context, in Batch batch, CancellationToken cancellation)
    {
        (_objective, _context, _cancellation) = (objective, context, cancellation);
        (_group, _width) = (batch.Group, batch.Width);
        _variables = _group ?? batch.Variables.ToArray();
        _coordinates = batch.Coordinates.ToArray();
        _values = new double[batch.Count];
    }

    public int Count => _values.Length;

    public int Finished => _finished;

    private bool IsClosed => _started == Count || _fatal is not null || _cancellation.IsCancellationRequested;

    /// <summary>Called by a slot, once for each point.</summary>
    public void EvaluateNext()
    {
        int point;
        lock (_sync)
        {
            if (IsClosed) return;
            point = _started++;
        }
        string? error = null;
        try
        {
            _values[point] = _objective.EvaluateAlone(_context, PointAt(point), out error, _cancellation);
        }
        catch (Exception fatal)
        {
            _fatal ??= ExceptionDispatchInfo.Capture(fatal);
        }
        Finish(point, error);
    }

    /// <summary>Waits until no call is in flight and none will start.</summary>
    public BatchOutcome Wait(Span<double> values)
    {
        using (_cancellation.Register(Signal))
        {
            lock (_sync)
                while (!IsClosed || _finished < _started) Monitor.Wait(_sync);
        }
        _fatal?.Throw();
        _values.CopyTo(values);
        return new BatchOutcome(_started, _firstError);
    }

    private Batch PointAt(int point) =>
        _width == 0 ? Batch.OfContext
        : (_group is null ? Batch.OfMoves(_width, _variables, _coordinates) : Batch.OfGroup(_group, _coordinates)).Slice(point, 1);

    private void Finish(int point, string? error)
    {
        lock (_sync)
        {
            if (error is not null && point < _firstFailed) (_firstFailed, _firstError) = (point, error);
            if (++_finished == _started && IsClosed) Monitor.PulseAll(_sync);
        }
    }

    private void Signal()
    {
        lock (_sync) Monitor.PulseAll(_sync);
    }
}
