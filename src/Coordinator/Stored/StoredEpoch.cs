using System.Diagnostics;
using Akka.Actor;
using LsgoActors.Coordinator.Runs;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.Coordinator.Stored;

/// <summary>
/// This process's work on one epoch of a stored run, as its owner or as a helper: its resources, tied to the store.
/// </summary>
internal sealed class StoredEpoch : ISubpopulationStore, IProgress<RunProgress>, IDisposable
{
    /// <summary>
    /// The least time between two stored points, for each variable and output. Large points must not slow a run.
    /// </summary>
    private static readonly TimeSpan PausePerNumber = TimeSpan.FromMicroseconds(50);

    private readonly StoreClient _client;
    private readonly IProgress<RunProgress>? _observer;
    private readonly Lock _lock = new();
    private RunProgress? _progress;
    private (double Rank, long Time)? _storedBest;

    /// <summary>Opens the resources, with the values that were logged from <paramref name="evaluations"/> on.</summary>
    public StoredEpoch(
        StoreClient client,
        RunKey run,
        Problem problem,
        RunSettings settings,
        long evaluations,
        IProgress<RunProgress>? observer,
        CancellationToken cancellation)
    {
        _client = client;
        _observer = observer;
        ValueLog? log = null;
        if (problem.Objective.Speed != EvaluationSpeed.Fast)
        {
            var checkpoints = client.Store.Checkpoints;
            log = new ValueLog(client.StoreRetry.Try(() => checkpoints.LoadValues(run.Id, evaluations), cancellation));
        }
        Resources = client.Host.Resources.Open(run, problem, settings, log, this);
    }

    public EpochResources Resources { get; }

    /// <summary>Null for a helper, and until the epoch has started.</summary>
    public IActorRef? Coordinator { get; set; }

    /// <summary>Whether a user has cancelled the run through the store.</summary>
    public bool IsCancelled { get; private set; }

    /// <summary>Null for a helper.</summary>
    public RunProgress? Progress
    {
        get
        {
            lock (_lock) return _progress;
        }
    }

    public void Report(RunProgress value)
    {
        lock (_lock) _progress = value;
        _observer?.Report(value);
    }

    public ReadOnlyMemory<byte>? Load(long checkpoint, int block, CancellationToken cancellation) =>
        _client.StoreRetry.Try(
            () => _client.Store.Checkpoints.LoadState(Resources.Key.Id, checkpoint, block), cancellation);

    public void Save(long checkpoint, int block, byte[] state, CancellationToken cancellation) =>
        _client.StoreRetry.Try(
            () => _client.Store.Checkpoints.SaveState(Resources.Key, checkpoint, block, state), cancellation);

    /// <summary>Stores the values that have come in. While the store is away they wait for the next call.</summary>
    public void Flush() => TryWrite(() =>
        Resources.Log?.Flush(
            (evaluations, values) => _client.Store.Checkpoints.AppendValues(Resources.Key, evaluations, values)));

    /// <summary>Stores the best point that this process has seen, if it is new. One thread may call this.</summary>
    public void StoreBest() => TryWrite(() =>
    {
        var pause = PausePerNumber * (Resources.Problem.Bounds.Dimension + Resources.Problem.Schema.Count);
        if (_storedBest is { } last && Stopwatch.GetElapsedTime(last.Time) < pause) return;
        double rank = Resources.Best.Rank;
        if (rank == _storedBest?.Rank || Resources.Best.Read() is not { } best) return;
        _client.Store.Results.Progress.Offer(Resources.Key, best);
        _storedBest = (rank, Stopwatch.GetTimestamp());
    });

    public void Cancel()
    {
        if (IsCancelled || Coordinator is not { } coordinator) return;
        IsCancelled = true;
        coordinator.Tell(new StopRun(StopReason.Cancelled));
    }

    /// <summary>Going on without a store that works would only pile up evaluations to lose.</summary>
    public void Fail(StoreException error) => Coordinator?.Tell(new StopRun(StopReason.Failed, error.Message));

    public void Supersede()
    {
        if (Coordinator is { } coordinator) coordinator.Tell(new AbandonRun(new SupersededException()));
        else _client.Host.Resources.Close(Resources.Key);
    }

    public void Dispose()
    {
        _client.ForgetEpoch(this);
        _client.Host.Resources.Close(Resources.Key);
        Flush();
    }

    private void TryWrite(Action write)
    {
        try
        {
            write();
        }
        catch (SupersededException)
        {
            Supersede();
        }
        catch (StoreException error)
        {
            if (!error.IsTransient) Fail(error);
        }
    }
}
