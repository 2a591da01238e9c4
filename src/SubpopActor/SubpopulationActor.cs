using Akka.Actor;
using LsgoActors.Algorithms.Rounds;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.SubpopActor;

/// <summary>Owns one block's subpopulation, and lends it to a compute thread for each turn. It is granted one turn at a time.</summary>
internal sealed class SubpopulationActor(Workshop workshop) : UntypedActor
{
    private Subpopulation? _subpopulation;
    private TakeTurn? _awaitingContext;
    private TakeTurn? _turn;
    private IActorRef _coordinator = ActorRefs.Nobody;

    public static Props Props(Workshop workshop) => Akka.Actor.Props.Create<SubpopulationActor>(workshop).WithDispatcher(RunDispatcher.Id);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case TakeTurn turn:
                Accept(turn);
                break;
            case ContextPublished context when _awaitingContext is { } turn && turn.Round == context.Round:
                _awaitingContext = null;
                workshop.Find(turn.Run)?.Receive(context);
                Start(turn, context.Vector);
                break;
            case TurnResult result when _turn is { } turn:
                _coordinator.Tell(new TurnTaken(turn.Round, turn.Place, result));
                break;
            case ComputeFailed failed when _turn is { } turn:
                _coordinator.Tell(new TurnFailed(turn.Round, turn.Place, failed.Describe()));
                break;
            case Retire:
                Context.Stop(Self);
                break;
        }
    }

    private void Accept(TakeTurn turn)
    {
        _coordinator = Sender;
        if (workshop.Find(turn.Run)?.ContextOf(turn.Round) is { } context)
        {
            Start(turn, context);
            return;
        }
        _awaitingContext = turn;
        _coordinator.Tell(new SendContext(turn.Round));
    }

    private void Start(TakeTurn turn, double[] context)
    {
        _turn = turn;
        workshop.Compute.Post(() => Evolve(turn, context), Self);
    }

    /// <summary>Runs on a compute thread, while the actor leaves the subpopulation alone.</summary>
    private TurnResult Evolve(TakeTurn turn, double[] context)
    {
        var bench = workshop.Find(turn.Run) ?? throw new InvalidOperationException("The run is not open in this process.");
        var subpopulation = _subpopulation ??= new Subpopulation(bench.Problem, bench.Settings, turn.Order.Block);
        return bench.Use(subpopulation.Gate, (evaluator, halt) => subpopulation.Run(turn.Order, context, evaluator, halt));
    }
}
