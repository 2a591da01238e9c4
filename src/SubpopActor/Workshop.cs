using System.Collections.Concurrent;
using LsgoActors.Shared.Runs;
using LsgoActors.SubpopActor.Compute;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.SubpopActor;

/// <summary>What the actors of one process share: its threads, and what it holds for each run. Thread-safe.</summary>
internal sealed class Workshop(int threads) : IDisposable
{
    private readonly ConcurrentDictionary<long, Workbench> _benches = new();
    private readonly EvaluationSlots _slots = new(threads);

    public ComputeThreads Compute { get; } = new(threads);

    public Workbench Open(long run, Problem problem, RunSettings settings) =>
        _benches[run] = new Workbench(problem, settings, _slots, threads);

    public Workbench? Find(long run) => _benches.GetValueOrDefault(run);

    /// <summary>Call it once no computation of the run is left.</summary>
    public void Close(long run)
    {
        if (_benches.TryRemove(run, out var bench)) bench.Dispose();
    }

    public void Dispose()
    {
        Compute.Dispose();
        _slots.Dispose();
    }
}
