using Akka.Actor;
using LsgoActors.Algorithms;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Coordinator.Runs;

/// <summary>
/// Drives one run. It is always in one of two states: its <see cref="Coevolution"/> is on a compute thread, merging
/// and planning, or a round's turns are out with the subpopulations.
/// </summary>
internal sealed class CoordinatorActor(Assignment assignment, ComputeThreads compute, Routes routes) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);

    private readonly Coevolution _run = new(assignment.Bench.Problem, assignment.Bench.Settings);
    private readonly ProgressMeter _meter = new(assignment.Bench);
    private IReadOnlyList<Block> _blocks = [];
    private ContextPublished? _context;
    private TurnResult?[] _results = [];
    private int _awaited;
    private StopReason? _stop;
    private string? _failure;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(Assignment assignment, ComputeThreads compute, Routes routes) =>
        Akka.Actor.Props.Create<CoordinatorActor>(assignment, compute, routes).WithDispatcher(RunDispatcher.Id);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case StartRun:
                Start();
                break;
            case TurnOrder[] orders:
                Grant(orders);
                break;
            case SendContext request when request.Round == _context?.Round:
                Sender.Tell(_context);
                break;
            case TurnTaken taken:
                Collect(taken.Round, taken.Place, taken.Result);
                break;
            case TurnFailed failed:
                Halt(StopReason.Failed, failed.Error);
                Collect(failed.Round, failed.Place, TurnResult.None);
                break;
            case ComputeFailed failed:
                Halt(StopReason.Failed, failed.Describe());
                Finish();
                break;
            case StopRun stop:
                Halt(stop.Reason);
                break;
            case Tick:
                OnTick();
                break;
        }
    }

    private void Start()
    {
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
        if (_stop is null) Advance([]);
        else Finish();
    }

    private void Advance(TurnResult[] results) =>
        compute.Post(
            () => assignment.Bench.Use(_run.Gate, (evaluator, halt) =>
            {
                if (results.Length > 0) _run.Merge(results, evaluator, halt);
                return _run.Plan(evaluator, halt);
            }),
            Self);

    private void Grant(TurnOrder[] orders)
    {
        ReplaceBlocks(_run.Blocks);
        if (orders.Length == 0) _stop = _run.StopReason;
        if (_stop is not null)
        {
            Finish();
            return;
        }
        (_results, _awaited) = (new TurnResult?[orders.Length], orders.Length);
        _context = new ContextPublished(assignment.Run, _run.Rounds, _run.Context);
        routes.Broadcast.Tell(_context);
        for (int place = 0; place < orders.Length; place++) routes.Subpopulations.Tell(new TakeTurn(assignment.Run, _context.Round, place, orders[place]));
    }

    private void Collect(long round, int place, TurnResult result)
    {
        if (round != _context?.Round || _results[place] is not null) return;
        _results[place] = result;
        if (--_awaited > 0) return;
        TurnResult[] results = [.. _results.OfType<TurnResult>()];
        if (_stop is null)
        {
            Advance(results);
            return;
        }
        _run.Account(results);
        Finish();
    }

    private void OnTick()
    {
        if (_meter.Elapsed >= assignment.Bench.Settings.TimeLimit) Halt(StopReason.Time);
        ReportProgress();
    }

    private void ReportProgress()
    {
        try
        {
            assignment.Progress?.Report(_meter.Read(_run));
        }
        catch (Exception error)
        {
            Halt(StopReason.Failed, $"The progress handler threw {error.GetType().Name}: {error.Message}");
        }
    }

    /// <summary>The run ends once the work in progress has answered. The first reason stands.</summary>
    private void Halt(StopReason reason, string? failure = null)
    {
        if (_stop is not null) return;
        (_stop, _failure) = (reason, failure);
        routes.Broadcast.Tell(new HaltRun(assignment.Run));
    }

    private void Finish()
    {
        ReplaceBlocks([]);
        ReportProgress();
        assignment.Outcome.SetResult(new RunResult(assignment.Bench.Settings, _run.Summarize(), _stop ?? StopReason.Failed, _meter.Elapsed, _failure));
        Context.Stop(Self);
    }

    private void ReplaceBlocks(IReadOnlyList<Block> blocks)
    {
        if (ReferenceEquals(blocks, _blocks)) return;
        foreach (var block in _blocks.ExceptBy(blocks.Select(kept => kept.Id), old => old.Id)) routes.Subpopulations.Tell(new Retire(assignment.Run, block.Id));
        _blocks = blocks;
    }

    private sealed record Tick;
}
