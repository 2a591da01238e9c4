using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.SubpopActor.Slots;

/// <summary>The threads that evaluate a slow objective, a point at a time, for all runs of this process.</summary>
internal sealed class EvaluationSlots(int count) : IDisposable
{
    private readonly DedicatedThreadPool<ParallelBatch> _pool = new(count, "lsgo-slot");
    private int _jobs, _busy;

    public int Busy => _busy;

    /// <summary>The slots that neither work nor have work waiting.</summary>
    public int Spare => Math.Max(0, count - _jobs);

    /// <summary>The slots that are about to take a point, if any is waiting.</summary>
    public int Idle => count - _busy;

    /// <summary>Has the slots take up to so many of a batch's points.</summary>
    public void Add(ParallelBatch batch, int points)
    {
        ThreadStart serve = Serve;
        Interlocked.Add(ref _jobs, points);
        for (int point = 0; point < points; point++) _pool.Add(batch, serve);
    }

    public void Dispose() => _pool.Dispose();

    private void Serve()
    {
        while (_pool.TryTake(out var batch))
        {
            Interlocked.Increment(ref _busy);
            batch.EvaluateNext();
            Interlocked.Decrement(ref _busy);
            Interlocked.Decrement(ref _jobs);
        }
    }
}
