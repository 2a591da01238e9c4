using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Scheduling;

/// <summary>
/// Contribution-based allocation (Yang et al. 2017, Algorithm 2). A round wider than one takes the next blocks of a
/// sweep, or the greatest contributors.
/// </summary>
internal sealed class CcfrScheduler : IScheduler
{
    private double[] _contributions = [];
    private Phase _phase;
    private int _next;

    private enum Phase
    {
        /// <summary>Step 4: the context is assembled from each subpopulation's best member (Eq. 10).</summary>
        Assembling = 0,

        /// <summary>Steps 7 to 17: every subpopulation evolves once.</summary>
        Sweeping = 1,

        /// <summary>Steps 18 to 28: the greatest contributor evolves, until all contribute the same.</summary>
        Greedy = 2,
    }

    public void Adopt(IReadOnlyList<Block> blocks)
    {
        _contributions = new double[blocks.Count];
        _phase = Phase.Assembling;
        _next = 0;
    }

    public void Plan(RoundPlan round)
    {
        if (_phase != Phase.Greedy && _next == _contributions.Length)
        {
            _phase++;
            _next = 0;
        }
        if (_phase == Phase.Greedy && AreContributionsEqual()) _phase = Phase.Sweeping;
        if (_phase == Phase.Greedy)
        {
            GrantGreatest(round);
            return;
        }
        var kind = _phase == Phase.Assembling ? TurnKind.Score : TurnKind.Revive;
        while (_next < _contributions.Length && round.TryGrant(_next, kind)) _next++;
    }

    public void Report(in TurnGain turn)
    {
        if (turn.Kind == TurnKind.Score) return;
        ref double contribution = ref _contributions[turn.Block];
        contribution = turn.Report.IsStagnant ? 0 : (contribution / 2) + (turn.Gain / 2); // Eq. 7
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<double>(_contributions);
        state.Value(ref _phase);
        state.Value(ref _next);
    }

    private bool AreContributionsEqual() => !_contributions.AsSpan().ContainsAnyExcept(_contributions[0]);

    private void GrantGreatest(RoundPlan round)
    {
        while (!round.IsFull)
        {
            int greatest = -1;
            double most = 0;
            for (int block = 0; block < _contributions.Length; block++)
            {
                if (_contributions[block] > most && round.CanGrant(block))
                    (greatest, most) = (block, _contributions[block]);
            }
            if (greatest < 0 || !round.TryGrant(greatest, TurnKind.EvolveUntilStagnant)) return;
        }
    }
}
