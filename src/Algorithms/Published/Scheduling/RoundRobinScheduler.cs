using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Scheduling;

/// <summary>Every block in turn, whatever it contributes (Potter and De Jong 1994).</summary>
internal sealed class RoundRobinScheduler : IScheduler
{
    private int _count;
    private int _next;

    public void Adopt(IReadOnlyList<Block> blocks)
    {
        _count = blocks.Count;
        _next = 0;
    }

    public void Plan(RoundPlan round)
    {
        while (round.TryGrant(_next, TurnKind.Evolve)) _next = (_next + 1) % _count;
    }

    public void Report(in TurnGain turn)
    {
    }

    public void Transfer(StateStream state) => state.Value(ref _next);
}
