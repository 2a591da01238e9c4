using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.SubpopActor.Slots;

/// <summary>The threads that evaluate a slow objective, a point at a time, for all runs of this process.</summary>
internal sealed class EvaluationSlots(int count) : IDisposable
{
    private readonly WorkerPool<SpreadBatch> _pool = new(count, "lsgo-slot");

    public void Add(SpreadBatch batch)
    {
        ThreadStart serve = Serve;
        for (int point = 0; point < batch.Count; point++) _pool.Add(batch, serve);
    }

    public void Dispose() => _pool.Dispose();

    private void Serve()
    {
        while (_pool.TryTake(out var batch)) batch.EvaluateNext();
    }
}
