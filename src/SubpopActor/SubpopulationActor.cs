using System.Diagnostics;
using Akka.Actor;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared;
using LsgoActors.Shared.State;
using LsgoActors.SubpopActor.Compute;
using LsgoActors.SubpopActor.Slots;

namespace LsgoActors.SubpopActor;

/// <summary>Owns one block's subpopulation, and lends it to a compute thread for each turn. It is granted one turn at a time.</summary>
internal sealed class SubpopulationActor(ProcessResources process) : UntypedActor
{
    /// <summary>A larger message would hold up the heartbeats behind it.</summary>
    private const int MostBytesSent = 256 << 10;

    private EpochResources? _resources;
    private CancellationTokenRegistration _onClosing;
    private Subpopulation? _subpopulation;
    private TakeTurn? _turn;
    private bool _isAwaitingContext, _isSaving;

    /// <summary>The answer to <see cref="_turn"/>, once there is one.</summary>
    private object? _answer;

    /// <summary>The round after which the subpopulation is in its present state.</summary>
    private long _lastRound = TakeTurn.Never;

    private IActorRef _coordinator = ActorRefs.Nobody;

    public static Props Props(ProcessResources process) => Akka.Actor.Props.Create<SubpopulationActor>(process).WithDispatcher(RunDispatcher.Id);

    protected override void PreStart() => process.CountSubpopulations(+1);

    protected override void PostStop()
    {
        _onClosing.Unregister();
        process.CountSubpopulations(-1);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case TakeTurn turn when Attach(turn) is { } resources:
                Accept(resources, turn);
                break;
            case SaveState request when !_isSaving && Attach(request) is { } resources:
                Save(resources, request);
                break;
            case ContextPublished context when _isAwaitingContext && _turn?.Round == context.Round && _resources is { } resources:
                resources.Receive(context);
                Start(resources, _turn, context.Vector);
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
            case RetireSubpopulation:
                Context.Stop(Self);
                break;
        }
    }

    /// <summary>Finds the run's bench, and lives no longer than that: a coordinator that dies retires nobody.</summary>
    private EpochResources? Attach(ISubpopulationMessage message)
    {
        _coordinator = Sender;
        if (_resources is not null) return _resources;
        var (self, retire) = (Self, new RetireSubpopulation(message.Run, message.Block));
        _resources = process.Find(message.Run);
        if (_resources is not null)
        {
            _onClosing = _resources.Closed.Register(() => self.Tell(retire));
            return _resources;
        }
        _coordinator.Tell(new StateLost(message.Block));
        Context.Stop(Self);
        return null;
    }

    private void Accept(EpochResources resources, TakeTurn turn)
    {
        if (turn.Round <= _turn?.Round && !_isAwaitingContext)
        {
            if (turn.Round < _turn.Round) return;
            if (_answer is not null) _coordinator.Tell(_answer);
            else if (_subpopulation?.Gate is { IsOpen: true } gate)
                _coordinator.Tell(UnderWay(turn, resources.Unsettled(gate)));
            return;
        }
        (_turn, _answer) = (turn, null);
        if (resources.ContextOf(turn.Round) is { } context)
        {
            Start(resources, turn, context);
            return;
        }
        _isAwaitingContext = true;
        _coordinator.Tell(new SendContext(turn.Round));
    }

    private static TurnUnderWay UnderWay(TakeTurn turn, WorkDone done) =>
        new(turn.Round, turn.Place, done.Evaluations, done.BestValue, done.Failures, done.FirstError);

    private void Start(EpochResources resources, TakeTurn turn, double[] context)
    {
        _isAwaitingContext = false;
        process.Compute.Post(() => Evolve(resources, turn, context), Self);
    }

    /// <summary>Runs on a compute thread, while the actor leaves the subpopulation alone.</summary>
    private object Evolve(EpochResources resources, TakeTurn turn, double[] context)
    {
        try
        {
            long granted = Stopwatch.GetTimestamp();
            if (_subpopulation is null || _lastRound != turn.LastRound) _subpopulation = Restore(resources, turn);
            if (_subpopulation is not { } subpopulation) return new StateLost(turn.Block);
            long start = Stopwatch.GetTimestamp();
            var result = resources.Use(
                subpopulation.Gate,
                new WorkId(turn.Start, turn.Place),
                () => resources.Best.Offer(subpopulation.Gate, context, turn.Grant.RunBest),
                (evaluator, halt) => subpopulation.Run(turn.Grant, context, evaluator, halt));
            process.CountTurn(Stopwatch.GetElapsedTime(granted));
            return new TurnTaken(turn.Round, turn.Place, result, Stopwatch.GetElapsedTime(start).TotalSeconds, resources.Halted.IsCancellationRequested);
        }
        catch (Exception) when (resources.Halted.IsCancellationRequested)
        {
            return new TurnTaken(turn.Round, turn.Place, TurnResult.None, WasHalted: true);
        }
    }

    private static Subpopulation? Restore(EpochResources resources, TakeTurn turn)
    {
        if (turn.Checkpoint == TakeTurn.Unsaved) return null;
        var subpopulation = new Subpopulation(resources.Problem, resources.Settings, turn.Grant.Block);
        if (turn.Checkpoint == TakeTurn.Fresh) return subpopulation;
        return resources.StateStore?.Load(turn.Checkpoint, turn.Block, resources.Halted) is { } state ? StateStream.Restore(subpopulation, state) : null;
    }

    private void Save(EpochResources resources, SaveState request)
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
            ShutdownProgress.NoteStep();
        }
        catch (Exception error)
        {
            _coordinator.Tell(new TurnFailed(TakeTurn.Never, 0, new ComputeFailed(error).Describe()));
            return;
        }
        if (request.IsRemote && state.Length > MostBytesSent && resources.StateStore is { } shelf)
        {
            _isSaving = true;
            BlockingWork.Start(() => shelf.Save(request.Checkpoint, request.Block, state, resources.Closed))
                .PipeTo(Self, success: () => new StateSaved(request.Block, request.Checkpoint, null), failure: _ => new StateLost(request.Block));
            return;
        }
        _coordinator.Tell(new StateSaved(request.Block, request.Checkpoint, state));
    }
}
