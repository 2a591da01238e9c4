using Akka.Actor;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Storage;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Compute;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.Coordinator.Runs;

/// <summary>
/// Drives one epoch of a run. It always waits for one thing: its <see cref="Coevolution"/> on a compute thread, a
/// round's turns, the subpopulations' states, or the writing of a checkpoint. It repairs nothing: when some state is
/// lost it ends, and the next epoch starts from the checkpoint.
/// </summary>
internal sealed class CoordinatorActor(Assignment assignment, ComputeThreads compute, Routes routes, ICrew? crew) : UntypedActor, IWithTimers
{
    private const int TicksPerRepeat = 10;

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>How long an interrupted run may take to reach the end of its round.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private readonly Coevolution _run = assignment.Run;
    private readonly Workbench _bench = assignment.Bench;
    private readonly Journal? _journal = assignment.Journal;
    private readonly ProgressMeter _meter = new(assignment.Bench, assignment.Run, assignment.Elapsed);
    private readonly Placement _placement = new(assignment.Bench, routes, crew, assignment.Journal?.Latest, Context.Self);
    private ContextPublished? _context;
    private TakeTurn[] _turns = [];
    private TurnResult?[] _results = [];
    private int _awaited;
    private StateCollection? _states;
    private StopReason? _stop;
    private string? _failure;
    private bool _isHalted, _isOver;
    private long _ticks;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(Assignment assignment, ComputeThreads compute, Routes routes, ICrew? crew = null) =>
        Akka.Actor.Props.Create<CoordinatorActor>(assignment, compute, routes, crew).WithDispatcher(RunDispatcher.Id);

    protected override void PostStop()
    {
        _placement.Keep([]);
        if (!assignment.Outcome.Task.IsCompleted) assignment.Outcome.TrySetException(new RecoveryException("The coordinator was shut down."));
    }

    protected override void OnReceive(object message)
    {
        try
        {
            if (!assignment.Outcome.Task.IsCompleted) Handle(message);
        }
        catch (Exception fault)
        {
            Abandon(fault);
        }
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case TurnOrder[] orders:
                Grant(orders);
                break;
            case TurnTaken { WasHalted: true } cut when !_isHalted && cut.Round == _context?.Round:
                Lose(_turns[cut.Place].Block, "was stopped in its turn");
                break;
            case TurnTaken taken:
                _placement.Time(taken.Seconds);
                Collect(taken.Round, taken.Place, taken.Result);
                break;
            case TurnUnderWay turn when turn.Round == _context?.Round && _awaited > 0 && Sender.Path.Address.HasGlobalScope:
                _meter.Note(turn);
                break;
            case SendContext request when request.Round == _context?.Round && _awaited > 0:
                Sender.Tell(_context.Detached());
                break;
            case Merged:
                BeginCheckpoint();
                break;
            case StateSaved saved when _states?.Add(saved) == true:
                WriteCheckpoint(_states);
                break;
            case Checkpointed:
                if (_stop is null) Advance([]);
                else Finish();
                break;
            case TurnFailed failed:
                Halt(StopReason.Failed, failed.Error);
                if (_states is null) Collect(failed.Round, failed.Place, TurnResult.None);
                else Finish();
                break;
            case StateLost lost:
                Lose(lost.Block, "has lost its state");
                break;
            case ComputeFailed failed:
                Fail(failed);
                break;
            case HelpOffered offer:
                _placement.Welcome(offer.Node);
                break;
            case StartRun:
                Start();
                break;
            case StopRun stop:
                Stop(stop);
                break;
            case GraceOver:
                Halt(StopReason.Cancelled);
                break;
            case AbandonRun abandon:
                Abandon(abandon.Why);
                break;
            case Tick:
                OnTick();
                break;
        }
    }

    private void Start()
    {
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
        if (_bench.Objective.Pace == Pace.Slow) _placement.Announce();
        if (_stop is null) Advance([]);
        else Finish();
    }

    /// <summary>Merges a round, if there is one, and then either plans the next or pauses for a checkpoint.</summary>
    private void Advance(TurnResult[] results)
    {
        bool pauses = results.Length > 0 && _journal is not null && (_journal.IsDue || _stop is not null);
        compute.Post(
            () =>
            {
                if (results.Length > 0) Use(Stretch.Merging, Merge);
                return pauses ? new Merged() : Use(Stretch.Planning, _run.Plan);
            },
            Self);

        bool Merge(IEvaluator evaluator, CancellationToken halt)
        {
            _run.Merge(results, evaluator, halt);
            return true;
        }
    }

    private T Use<T>(int place, Func<IEvaluator, CancellationToken, T> work) =>
        _bench.Use(_run.Gate, new Stretch(_run.Evaluations, place), _meter.OfferBest, work);

    private void Grant(TurnOrder[] orders)
    {
        _placement.Keep(_run.Blocks);
        if (orders.Length == 0)
        {
            (_stop, _isOver) = (_run.StopReason, true);
            if (_stop == StopReason.Budget && _journal?.SavesEnd(_meter.Elapsed) == true) BeginCheckpoint();
            else Finish();
        }
        else if (_isHalted)
        {
            Finish();
        }
        else
        {
            (_results, _awaited) = (new TurnResult?[orders.Length], orders.Length);
            _context = new ContextPublished(_bench.Run, _run.Rounds, _run.Context);
            _turns = _placement.Grant(_context, _run.Evaluations, orders);
            _meter.BeginRound(_turns, _results);
        }
    }

    private void Collect(long round, int place, TurnResult result)
    {
        if (round != _context?.Round || _results[place] is not null) return;
        _results[place] = result;
        if (--_awaited > 0) return;
        _meter.EndRound();
        TurnResult[] results = [.. _results.OfType<TurnResult>()];
        if (!_isHalted)
        {
            Advance(results);
            return;
        }
        _run.Account(results);
        Finish();
    }

    private void BeginCheckpoint()
    {
        long number = (_journal!.Latest?.Number ?? 0) + 1;
        _states = new StateCollection(number, [.. _placement.Changed.Select(block => _placement.AskForState(block, number))]);
        if (_states.IsComplete) WriteCheckpoint(_states);
    }

    private void WriteCheckpoint(StateCollection states)
    {
        _states = null;
        var (savedIn, homes, elapsed, isLast) = (_placement.MarkSaved(states.Checkpoint), _placement.Homes, _meter.Elapsed, _stop is not null);
        BlockingWork.Start(() => _journal!.Save(_run, states, savedIn, isLast ? null : new(_run.Summarize(), elapsed, homes), _bench.Halted))
            .PipeTo(Self, success: () => new Checkpointed(), failure: error => new ComputeFailed(error.GetBaseException()));
    }

    private void Fail(ComputeFailed failed)
    {
        if (failed.Error is SupersededException) throw failed.Error;
        if (failed.Error is OperationCanceledException && !_isHalted) throw new RecoveryException("The coordinator's work was stopped.");
        // A run whose last checkpoint is missing has not finished, whatever it has found.
        if (failed.Error is StoreException store && (_isOver || !store.IsTransient)) (_stop, _failure) = (StopReason.Failed, store.Message);
        Halt(StopReason.Failed, failed.Describe());
        Finish();
    }

    /// <summary>A run that is stopping anyway just does without the subpopulation.</summary>
    private void Lose(int block, string what)
    {
        if (_stop is null || _isOver)
            throw new RecoveryException($"Subpopulation {block}{(_placement.HomeOf(block) is { } node ? $" on {node}" : "")} {what}.");
        Halt(_stop.Value);
        if (_states is not null) Finish();
        else if (_turns.FirstOrDefault(turn => turn.Block == block) is { } turn) Collect(turn.Round, turn.Place, TurnResult.None);
    }

    private void OnTick()
    {
        if (_meter.Elapsed >= _bench.Settings.TimeLimit && !_isOver) Halt(StopReason.Time);
        ReportProgress();
        if (crew is null) return;
        foreach (int block in _placement.FindLost())
            if (!assignment.Outcome.Task.IsCompleted) Lose(block, "can no longer be reached");
        if (++_ticks < TicksPerRepeat || _ticks % TicksPerRepeat == 0) _placement.Announce();
        if (_ticks % TicksPerRepeat != 0) return;
        if (_isHalted) _placement.Halt();
        foreach (var turn in _turns.Where(turn => _results[turn.Place] is null)) _placement.Repeat(turn);
        foreach (var request in _states?.Unanswered ?? []) _placement.Repeat(request);
    }

    private void ReportProgress()
    {
        try
        {
            assignment.Progress?.Report(_meter.Read());
        }
        catch (Exception error)
        {
            Halt(StopReason.Failed, $"The progress handler threw {error.GetType().Name}: {error.Message}");
        }
    }

    /// <summary>An interrupted run with a store gets a moment to end its round. A slow objective has its value log instead.</summary>
    private void Stop(StopRun stop)
    {
        if (stop.Reason != StopReason.Cancelled || _journal is null || _bench.Objective.Pace == Pace.Slow)
        {
            Halt(stop.Reason, stop.Failure);
            return;
        }
        _stop ??= stop.Reason;
        Timers.StartSingleTimer(nameof(GraceOver), new GraceOver(), Grace);
    }

    /// <summary>The run ends once the work in progress has answered. The first reason stands.</summary>
    private void Halt(StopReason reason, string? failure = null)
    {
        if (_stop is null) (_stop, _failure) = (reason, failure);
        if (_isHalted) return;
        _isHalted = true;
        _placement.Halt();
    }

    private void Finish()
    {
        ReportProgress();
        assignment.Outcome.TrySetResult(new RunResult(_bench.Settings, _run.Summarize(), _stop ?? StopReason.Failed, _meter.Elapsed, _failure));
        Context.Stop(Self);
    }

    private void Abandon(Exception why)
    {
        _placement.Halt();
        assignment.Outcome.TrySetException(why);
        Context.Stop(Self);
    }

    private sealed record Tick;

    private sealed record GraceOver;

    private sealed record Merged;

    private sealed record Checkpointed;
}
