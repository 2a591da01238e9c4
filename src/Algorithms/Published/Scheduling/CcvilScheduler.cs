using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Scheduling;

/// <summary>
/// CCVIL's optimization stage (Chen et al. 2010, section 3.2): every block in turn, except those that have gained
/// nothing for five cycles. After a cycle that gains less than 1%, all of them restart.
/// </summary>
internal sealed class CcvilScheduler : IScheduler
{
    private const int MostIdleCycles = 5;
    private const double LeastRelativeGain = 1e-2;

    private int[] _idleCycles = [];
    private int _next;
    private bool _isRestarting;

    /// <summary>Infinite for the first cycle after a start, which has none before it to be compared with.</summary>
    private double _valueBefore;

    public void Adopt(IReadOnlyList<Block> blocks)
    {
        _idleCycles = new int[blocks.Count];
        _next = 0;
        _isRestarting = false;
        _valueBefore = double.PositiveInfinity;
    }

    public void Plan(RoundPlan round)
    {
        SkipConverged();
        if (_next == _idleCycles.Length) BeginCycle(round.State.Value);
        var kind = _isRestarting ? TurnKind.Explore : TurnKind.Evolve;
        while (_next < _idleCycles.Length && round.TryGrant(_next, kind))
        {
            _next++;
            SkipConverged();
        }
    }

    public void Report(in TurnGain turn) =>
        _idleCycles[turn.Block] = turn.Gain > 0 || turn.Kind == TurnKind.Explore ? 0 : _idleCycles[turn.Block] + 1;

    public void Transfer(StateStream state)
    {
        state.Fixed<int>(_idleCycles);
        state.Value(ref _next);
        state.Value(ref _isRestarting);
        state.Value(ref _valueBefore);
    }

    private void BeginCycle(double value)
    {
        bool hasGainedLittle = _valueBefore - value <= LeastRelativeGain * Math.Abs(value);
        _isRestarting = hasGainedLittle || _idleCycles.Min() >= MostIdleCycles;
        _valueBefore = _isRestarting ? double.PositiveInfinity : value;
        _next = 0;
        if (_isRestarting) Array.Clear(_idleCycles);
        SkipConverged();
    }

    private void SkipConverged()
    {
        while (_next < _idleCycles.Length && _idleCycles[_next] >= MostIdleCycles) _next++;
    }
}
