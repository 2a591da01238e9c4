using System.Runtime.ExceptionServices;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.SubpopActor.Slots;

/// <summary>
/// A batch whose points are out on the slots, here or on other nodes. They start in order, so a cancellation leaves
/// a prefix evaluated, in which a call that was broken off reads NaN.
/// </summary>
internal sealed class ParallelBatch
{
    private readonly object _sync = new();
    private readonly ThrottledObjective _objective;
    private readonly double[] _context;
    private readonly double[] _values;
    private readonly Action<int, double, string?>? _onValue;
    private readonly CancellationToken _cancellation;
    private readonly PriorityQueue<int, int> _unstarted = new();
    private int _startedPrefix;
    private int _callsHere;
    private int _finished;
    private int _failures;

    // The outcome has the error of the lowest point, which no timing changes. Progress shows the first to arrive.
    private int _lowestFailedPoint = int.MaxValue;
    private string? _lowestPointsError;
    private string? _earliestError;
    private ExceptionDispatchInfo? _fatalError;

    /// <param name="objective">Evaluates the points that stay here.</param>
    /// <param name="context">Must not change until the batch <see cref="IsOver"/>.</param>
    /// <param name="points">The points.</param>
    /// <param name="known">Gives what an earlier epoch found for a point, if anything.</param>
    /// <param name="onValue">Told each new value and its error, but nothing of a call that was broken off.</param>
    /// <param name="cancellation">Starts no more points.</param>
    public ParallelBatch(
        ThrottledObjective objective,
        double[] context,
        BatchCopy points,
        Func<int, ValueLog.Entry?>? known,
        Action<int, double, string?>? onValue,
        CancellationToken cancellation)
    {
        _objective = objective;
        _context = context;
        _onValue = onValue;
        _cancellation = cancellation;
        Points = points;
        _values = new double[points.Count];
        _values.AsSpan().Fill(double.NaN);
        for (int point = 0; point < points.Count; point++)
        {
            if (known?.Invoke(point) is { } entry) RecordValue(point, entry.Value, entry.Error);
            else _unstarted.Enqueue(point, point);
        }
    }

    public BatchCopy Points { get; }

    /// <summary>The points that have finished. It has no best value, since it does not know the direction.</summary>
    public WorkDone Done => new(_finished, double.PositiveInfinity, _failures, _earliestError);

    public int Unstarted => IsBrokenOff ? 0 : _unstarted.Count;

    /// <summary>
    /// No call is in flight here and none will start. Points on other nodes are not waited for once it is broken off.
    /// </summary>
    public bool IsOver => _finished == Points.Count || (IsBrokenOff && _callsHere == 0);

    private bool IsBrokenOff => _fatalError is not null || _cancellation.IsCancellationRequested;

    /// <summary>Called by a slot, at least once for each point.</summary>
    public void EvaluateNext()
    {
        int point;
        lock (_sync)
        {
            if (!TryStart(out point)) return;
            _callsHere++;
        }
        double value = double.NaN;
        string? error = null;
        try
        {
            value = _objective.EvaluateAlone(_context, Points[point], out error, _cancellation);
        }
        catch (Exception fatal)
        {
            _fatalError ??= ExceptionDispatchInfo.Capture(fatal);
        }
        if (double.IsFinite(value) || !IsBrokenOff) _onValue?.Invoke(point, value, error);
        lock (_sync)
        {
            _callsHere--;
            RecordValue(point, value, error);
        }
    }

    /// <summary>
    /// Starts up to so many points for another node. Each ends in <see cref="SetOffloadedValue"/> or
    /// <see cref="TakeBack"/>.
    /// </summary>
    public int[] StartOffload(int most, bool withContext, out double[]? context)
    {
        lock (_sync)
        {
            List<int> started = [];
            while (started.Count < most && TryStart(out int point)) started.Add(point);
            context = withContext && started.Count > 0 ? [.. _context] : null;
            return [.. started];
        }
    }

    public void SetOffloadedValue(int point, double value, string? error)
    {
        _onValue?.Invoke(point, value, error);
        lock (_sync) RecordValue(point, value, error);
    }

    public void TakeBack(int point)
    {
        lock (_sync) _unstarted.Enqueue(point, point);
    }

    /// <summary>Waits until the batch <see cref="IsOver"/>.</summary>
    public BatchOutcome Wait(Span<double> values)
    {
        using var onCancel = _cancellation.Register(Signal);
        lock (_sync)
        {
            while (!IsOver) Monitor.Wait(_sync);
            _fatalError?.Throw();
            _values.CopyTo(values);
            return new BatchOutcome(_finished == Points.Count ? _finished : _startedPrefix, _lowestPointsError);
        }
    }

    private bool TryStart(out int point)
    {
        point = 0;
        if (IsBrokenOff || !_unstarted.TryDequeue(out point, out _)) return false;
        _startedPrefix = Math.Max(_startedPrefix, point + 1);
        return true;
    }

    private void RecordValue(int point, double value, string? error)
    {
        _values[point] = value;
        if (error is not null && point < _lowestFailedPoint)
        {
            _lowestFailedPoint = point;
            _lowestPointsError = error;
        }
        _finished++;
        if (!double.IsFinite(value) && !IsBrokenOff)
        {
            _earliestError ??= error ?? $"The objective gave {Text.Exact(value)}.";
            _failures++;
        }
        if (IsOver) Signal();
    }

    private void Signal()
    {
        lock (_sync) Monitor.PulseAll(_sync);
    }
}
