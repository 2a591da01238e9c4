using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Pricing;

/// <summary>How much the whole block may spend beside the groups. It follows their gains per evaluation.</summary>
internal sealed class WholeShare : IStateful
{
    private const double Least = 1.0 / 16;
    private const double Greatest = 8;

    /// <summary>The groups have so many rounds to themselves.</summary>
    private const int FirstRounds = 3;

    private double _share = 2 * Least, _groupsRate;
    private double _rankBefore = double.PositiveInfinity;
    private int _rounds;

    /// <summary>Notes a round of the groups, and returns the whole block's allowance after it.</summary>
    public long AfterGroups(double bestRank, long cost)
    {
        _groupsRate = RateOf(bestRank, cost);
        return ++_rounds < FirstRounds ? 0 : Math.Max(1, (long)(_share * cost));
    }

    public void AfterWhole(double bestRank, long cost)
    {
        double rate = RateOf(bestRank, cost);
        bool isBehind = rate < _groupsRate || (rate == 0 && Rank.IsFeasible(bestRank));
        _share = Math.Clamp(isBehind ? _share / 2 : _share * 2, Least, Greatest);
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _share);
        state.Value(ref _groupsRate);
        state.Value(ref _rankBefore);
        state.Value(ref _rounds);
    }

    private double RateOf(double bestRank, long cost)
    {
        double gain = _rankBefore - bestRank;
        _rankBefore = bestRank;
        return gain / Math.Max(1, cost);
    }
}
