using Akka.Actor;
using LsgoActors.Coordinator.Runs;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.Coordinator.Stored;

/// <summary>This process's part in one epoch of a stored run, as its owner or as a helper: the bench, tied to the store.</summary>
internal sealed class Engagement : IStateShelf, IProgress<RunProgress>, IDisposable
{
    private readonly Worker _worker;
    private readonly IProgress<RunProgress>? _observer;
    private readonly Lock _lock = new();
    private RunProgress? _progress;

    /// <summary>Opens the bench, with the values that were logged from <paramref name="evaluations"/> on.</summary>
    public Engagement(Worker worker, RunKey run, Problem problem, RunSettings settings, long evaluations, IProgress<RunProgress>? observer, CancellationToken cancellation)
    {
        (_worker, _observer) = (worker, observer);
        var log = problem.Objective.Pace == Pace.Fast ? null : new ValueLog(worker.Patience.Try(() => worker.Store.Checkpoints.LoadValues(run.Id, evaluations), cancellation));
        Bench = worker.Host.Workshop.Open(run, problem, settings, log, this);
    }

    public Workbench Bench { get; }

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
        _worker.Patience.Try(() => _worker.Store.Checkpoints.LoadState(Bench.Run.Id, checkpoint, block), cancellation);

    public void Save(long checkpoint, int block, byte[] state, CancellationToken cancellation) =>
        _worker.Patience.Try(() => _worker.Store.Checkpoints.SaveState(Bench.Run, checkpoint, block, state), cancellation);

    /// <summary>Stores the values that have come in. While the store is away they wait for the next call.</summary>
    public void Flush()
    {
        try
        {
            Bench.Log?.Flush((evaluations, values) => _worker.Store.Checkpoints.AppendValues(Bench.Run, evaluations, values));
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
        else _worker.Host.Workshop.Close(Bench.Run);
    }

    public void Dispose()
    {
        _worker.Dismiss(this);
        _worker.Host.Workshop.Close(Bench.Run);
        Flush();
    }
}
