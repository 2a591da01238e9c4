using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Scheduling;

/// <summary>
/// CBCC (Omidvar, Li and Yao 2011). After every block has had a turn, the one with the greatest sum of gains gets one
/// more (CBCC1), or more until one gains nothing (CBCC2). Those turns are rounds of their own at any width.
/// </summary>
internal sealed class CbccScheduler(bool repeats) : IScheduler
{
    private double[] _gains = [];
    private int _next;
    private bool _isFavouring;

    public void Adopt(IReadOnlyList<Block> blocks)
    {
        _gains = new double[blocks.Count];
        _next = 0;
        _isFavouring = false;
    }

    public void Plan(RoundPlan round)
    {
        _isFavouring = _next == _gains.Length;
        if (_isFavouring) round.TryGrant(Array.IndexOf(_gains, _gains.Max()), TurnKind.Evolve);
        while (_next < _gains.Length && round.TryGrant(_next, TurnKind.Evolve)) _next++;
    }

    public void Report(in TurnGain turn)
    {
        _gains[turn.Block] += turn.Gain;
        if (_isFavouring && !(repeats && turn.Gain > 0)) _next = 0;
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<double>(_gains);
        state.Value(ref _next);
    }
}
