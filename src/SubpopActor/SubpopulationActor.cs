using System.Diagnostics;
using Akka.Actor;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared;
using LsgoActors.Shared.State;
using LsgoActors.SubpopActor.Compute;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.SubpopActor;

/// <summary>Owns one block's subpopulation, and lends it to a compute thread for each turn. It is granted one turn at a time.</summary>
internal sealed class SubpopulationActor(Workshop workshop) : UntypedActor
{
    /// <summary>A larger message would hold up the heartbeats behind it.</summary>
    private const int MostBytesSent = 256 << 10;

    private Workbench? _bench;
    private CancellationTokenRegistration _onClosing;
    private Subpopulation? _subpopulation;
    private TakeTurn? _turn;
    private bool _isAwaitingContext, _isSaving;

    /// <summary>The answer to <see cref="_turn"/>, once there is one.</summary>
    private object? _answer;

    /// <summary>The round after which the subpopulation is in its present state.</summary>
    private long _lastRound = TakeTurn.Never;

    private IActorRef _coordinator = ActorRefs.Nobody;

    public static Props Props(Workshop workshop) => Akka.Actor.Props.Create<SubpopulationActor>(workshop).WithDispatcher(RunDispatcher.Id);

    protected override void PreStart() => workshop.CountSubpopulations(+1);

    protected override void PostStop()
    {
        _onClosing.Unregister();
        workshop.CountSubpopulations(-1);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case TakeTurn turn when Attach(turn) is { } bench:
                Accept(bench, turn);
                break;
            case SaveState request when !_isSaving && Attach(request) is { } bench:
                Save(bench, request);
                break;
            case ContextPublished context when _isAwaitingContext && _turn?.Round == context.Round && _bench is { } bench:
                bench.Receive(context);
                Start(bench, _turn, context.Vector);
                break;
            case TurnTaken taken:
                _lastRound = taken.Round;
                _coordinator.Tell(_answer = taken);
                break;
            case ComputeFailed failed when _turn is { } turn:
                _coordinator.Tell(_answer = new TurnFailed(turn.Round, turn.Place, failed.Describe()));
                break;
            case StateSaved or StateLost:
                _isSaving = false;
                _coordinator.Tell(message);
                break;
            case Retire:
                Context.Stop(Self);
                break;
        }
    }

    /// <summary>Finds the run's bench, and lives no longer than that: a coordinator that dies retires nobody.</summary>
    private Workbench? Attach(IForSubpopulation message)
    {
        _coordinator = Sender;
        if (_bench is not null) return _bench;
        var (self, retire) = (Self, new Retire(message.Run, message.Block));
        _bench = workshop.Find(message.Run);
        if (_bench is not null)
        {
            _onClosing = _bench.Closed.Register(() => self.Tell(retire));
            return _bench;
        }
        _coordinator.Tell(new StateLost(message.Block));
        Context.Stop(Self);
        return null;
    }

    private void Accept(Workbench bench, TakeTurn turn)
    {
        if (turn.Round <= _turn?.Round && !_isAwaitingContext)
        {
            if (turn.Round < _turn.Round) return;
            if (_answer is not null) _coordinator.Tell(_answer);
            else if (_subpopulation?.Gate is { IsOpen: true } gate)
                _coordinator.Tell(UnderWay(turn, bench.Unsettled(gate)));
            return;
        }
        (_turn, _answer) = (turn, null);
        if (bench.ContextOf(turn.Round) is { } context)
        {
            Start(bench, turn, context);
            return;
        }
        _isAwaitingContext = true;
        _coordinator.Tell(new SendContext(turn.Round));
    }

    private static TurnUnderWay UnderWay(TakeTurn turn, WorkDone done) =>
        new(turn.Round, turn.Place, done.Evaluations, done.BestValue, done.Failures, done.FirstError);

    private void Start(Workbench bench, TakeTurn turn, double[] context)
    {
        _isAwaitingContext = false;
        workshop.Compute.Post(() => Evolve(bench, turn, context), Self);
    }

    /// <summary>Runs on a compute thread, while the actor leaves the subpopulation alone.</summary>
    private object Evolve(Workbench bench, TakeTurn turn, double[] context)
    {
        try
        {
            long granted = Stopwatch.GetTimestamp();
            if (_subpopulation is null || _lastRound != turn.LastRound) _subpopulation = Restore(bench, turn);
            if (_subpopulation is not { } subpopulation) return new StateLost(turn.Block);
            long start = Stopwatch.GetTimestamp();
            var result = bench.Use(
                subpopulation.Gate,
                new Stretch(turn.Start, turn.Place),
                () => bench.Best.Offer(subpopulation.Gate, context, turn.Order.RunBest),
                (evaluator, halt) => subpopulation.Run(turn.Order, context, evaluator, halt));
            workshop.CountTurn(Stopwatch.GetElapsedTime(granted));
            return new TurnTaken(turn.Round, turn.Place, result, Stopwatch.GetElapsedTime(start).TotalSeconds, bench.Halted.IsCancellationRequested);
        }
        catch (Exception) when (bench.Halted.IsCancellationRequested)
        {
            return new TurnTaken(turn.Round, turn.Place, TurnResult.None, WasHalted: true);
        }
    }

    private static Subpopulation? Restore(Workbench bench, TakeTurn turn)
    {
        if (turn.Checkpoint == TakeTurn.Unsaved) return null;
        var subpopulation = new Subpopulation(bench.Problem, bench.Settings, turn.Order.Block);
        if (turn.Checkpoint == TakeTurn.Fresh) return subpopulation;
        return bench.Shelf?.Load(turn.Checkpoint, turn.Block, bench.Halted) is { } state ? StateStream.Restore(subpopulation, state) : null;
    }

    private void Save(Workbench bench, SaveState request)
    {
        if (_subpopulation is null || _lastRound != request.LastRound || _answer is null)
        {
            // A request that was sent again may arrive after the next turn has begun.
            if (!(_turn?.Round > request.LastRound)) _coordinator.Tell(new StateLost(request.Block));
            return;
        }
        byte[] state;
        try
        {
            state = StateStream.Save(_subpopulation);
            WindDown.NoteStep();
        }
        catch (Exception error)
        {
            _coordinator.Tell(new TurnFailed(TakeTurn.Never, 0, new ComputeFailed(error).Describe()));
            return;
        }
        if (request.IsRemote && state.Length > MostBytesSent && bench.Shelf is { } shelf)
        {
            _isSaving = true;
            BlockingWork.Start(() => shelf.Save(request.Checkpoint, request.Block, state, bench.Closed))
                .PipeTo(Self, success: () => new StateSaved(request.Block, request.Checkpoint, null), failure: _ => new StateLost(request.Block));
            return;
        }
        _coordinator.Tell(new StateSaved(request.Block, request.Checkpoint, state));
    }
}
