using System.Collections.Concurrent;
using LsgoActors.Shared.Runs;
using LsgoActors.SubpopActor.Compute;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.SubpopActor;

/// <summary>What the actors of one process share: its threads, and what it holds for each run. Thread-safe.</summary>
internal sealed class Workshop(int threads) : IDisposable
{
    private readonly ConcurrentDictionary<RunKey, Workbench> _benches = new();
    private long _closedEvaluations, _turnTicks;
    private int _subpopulations;

    public int Threads => threads;

    public ComputeThreads Compute { get; } = new(threads);

    public EvaluationSlots Slots { get; } = new(threads);

    /// <summary>In a cluster: told of each batch that other nodes could help with.</summary>
    public Action<Workbench, SpreadBatch>? Borrow { get; set; }

    public int Subpopulations => _subpopulations;

    public long Evaluations => _closedEvaluations + _benches.Values.Sum(bench => bench.Evaluations);

    /// <summary>How long all turns have taken, with the setting up of their optimizers.</summary>
    public TimeSpan TurnTime => new(_turnTicks);

    /// <summary>A compute thread that waits for the slots is not at work.</summary>
    public int Busy => Math.Max(Slots.Busy, Compute.Busy);

    public Workbench Open(RunKey run, Problem problem, RunSettings settings, ValueLog? log = null, IStateShelf? shelf = null) =>
        _benches[run] = new Workbench(this, run, problem, settings) { Log = log, Shelf = shelf };

    public Workbench? Find(RunKey run) => _benches.GetValueOrDefault(run);

    /// <summary>Work that is still going on is halted, and ends by itself.</summary>
    public void Close(RunKey run)
    {
        if (!_benches.TryRemove(run, out var bench)) return;
        bench.Close();
        Interlocked.Add(ref _closedEvaluations, bench.Evaluations);
    }

    public void Spread(Workbench bench, SpreadBatch batch)
    {
        int points = batch.Unstarted;
        bool overflows = points > Slots.Spare;
        Slots.Add(batch, points);
        if (overflows && bench.Objective.IsWorthLending) Borrow?.Invoke(bench, batch);
    }

    public void CountSubpopulations(int change) => Interlocked.Add(ref _subpopulations, change);

    public void CountTurn(TimeSpan time) => Interlocked.Add(ref _turnTicks, time.Ticks);

    public void Dispose()
    {
        foreach (var run in _benches.Keys) Close(run);
        Compute.Dispose();
        Slots.Dispose();
    }
}
