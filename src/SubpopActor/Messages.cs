using LsgoActors.Algorithms.Rounds;

namespace LsgoActors.SubpopActor;

/// <summary>A message for one subpopulation of one run.</summary>
internal interface IForSubpopulation
{
    long Run { get; }

    int Block { get; }
}

/// <summary>Asks for a turn against the context of <paramref name="Round"/>. <paramref name="Place"/> is its place in the round.</summary>
internal sealed record TakeTurn(long Run, long Round, int Place, TurnOrder Order) : IForSubpopulation
{
    public int Block => Order.Block.Id;
}

/// <summary>The subpopulation is no longer needed.</summary>
internal sealed record Retire(long Run, int Block) : IForSubpopulation;

internal sealed record TurnTaken(long Round, int Place, TurnResult Result);

internal sealed record TurnFailed(long Round, int Place, string Error);

/// <summary>A subpopulation asks for a context that the broadcast has not brought yet.</summary>
internal sealed record SendContext(long Round);

/// <summary>Broadcast once to each node. The vector never changes afterwards.</summary>
internal sealed record ContextPublished(long Run, long Round, double[] Vector);

/// <summary>Broadcast to each node: cut the run's work short. Turns still answer, with what they have counted.</summary>
internal sealed record HaltRun(long Run);
