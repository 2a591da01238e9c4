using System.Runtime.InteropServices;
using LsgoActors.Algorithms.Auto.Methods;
using LsgoActors.Algorithms.Common;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.Scheduling;

/// <summary>
/// Pays by recent gain per evaluation. A small share goes to the blocks that have waited longest, so that no rate stays
/// stale, and another to the search for better basins. A block that has converged sleeps until something changes.
/// </summary>
internal sealed class GainScheduler : IScheduler
{
    private const double FairShare = 0.025;

    /// <summary>
    /// Windows gain at once and a whole group only in the long run, so this much of what they spend goes to the others.
    /// </summary>
    private const double ShareBesideWindows = 0.12;

    private const double ExploringShare = 0.08;

    /// <summary>
    /// The share for exploring while that pays better than refining, or while refining changes only late digits.
    /// </summary>
    private const double EagerShare = 0.7;

    private const double LateDigits = 1e-6;

    /// <summary>A wide round admits only turns that expect at least this share of the best one's rate.</summary>
    private const double NearBest = 0.1;

    /// <summary>A sleeper wakes when the value's magnitude, and so its round-off, has fallen this many times.</summary>
    private const double WakingFall = 100;

    /// <summary>A gain wakes the overlapping blocks if it is this many times the uncertainty of a value.</summary>
    private const double LeastStir = 30;

    /// <summary>While only one kind of block can explore, it runs up no more than this lead over the other.</summary>
    private const double MostLead = 30_000;

    private IReadOnlyList<Block> _blocks = [];
    private BlockPriority[] _entries = [];
    private int[][] _overlapping = [];
    private (int Block, double Score)[] _leaders = [];
    private SchedulingState _books;

    private enum Purpose : byte
    {
        Gain = 0,
        FairToWindows = 1,
        FairToOthers = 2,
        ExploreWindows = 3,
        ExploreOthers = 4,
    }

    public void Adopt(IReadOnlyList<Block> blocks)
    {
        var known = _blocks.Zip(_entries).ToDictionary(old => old.First.Id, old => old.Second);
        _entries = [.. blocks.Select(block => known.GetValueOrDefault(block.Id, BlockPriority.Of(block)))];
        (_blocks, _overlapping) = (blocks, BlockOverlaps.Among(blocks));
    }

    public void Plan(RoundPlan round)
    {
        DiscountLastRound(round.State.Value);
        _books.Rounds++;
        _books.Error = round.State.Resolution.At(round.State.Value);
        double bestRate = WakeAndRate();
        bool isEager = bestRate < _books.ExploringRate || bestRate * round.State.BudgetLeft < LateDigits * _books.Magnitude;
        _books.Share = isEager ? EagerShare : ExploringShare;
        // Windows are so many and so cheap that they would take all the exploring, so they are held to a quarter.
        var (first, second) = _books.WindowsLead > 0 ? (Purpose.ExploreOthers, Purpose.ExploreWindows) : (Purpose.ExploreWindows, Purpose.ExploreOthers);
        _books.IsPaidByShare = TryOwed(round, ref _books.OwedToExploring, first, second)
            || TryOwed(round, ref _books.OwedToWindows, Purpose.FairToWindows)
            || TryOwed(round, ref _books.OwedToOthers, Purpose.FairToOthers);
        _ = _books.IsPaidByShare || Grant(round, Purpose.Gain) || Grant(round, first) || Grant(round, second);
    }

    public void Report(in TurnGain turn)
    {
        ref var entry = ref _entries[turn.Block];
        var (report, spent) = (turn.Report, turn.Evaluations);
        double rate = turn.Gain / spent;
        if (entry is { IsWindow: true, LastRound: < 0 }) _books.UntriedWindowRate += (rate - _books.UntriedWindowRate) / 8;
        entry.Rate = double.IsNaN(report.Rate) ? GainRate.Smooth(entry.Rate, turn.Gain, spent) : report.Rate;
        (entry.IsAsleep, entry.AsleepAt, entry.Promise, entry.LastRound) = (report.IsStagnant, _books.Magnitude, report.ExplorationWeight, _books.Rounds);
        _books.Claimed = Math.Min(_books.Claimed + turn.Gain, double.MaxValue);
        Settle(turn.Block, spent, turn.Gain);
        if (turn.Gain > LeastStir * _books.Error) Stir(turn.Block, rate);
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<BlockPriority>(_entries);
        state.Value(ref _books);
    }

    /// <summary>
    /// Turns of one round may each claim the same gain. Their rates count only as far as the merge bore them out.
    /// </summary>
    private void DiscountLastRound(double value)
    {
        double borneOut = (_books.Value - value) / _books.Claimed;
        if (borneOut is > 0 and < 0.9)
        {
            foreach (ref var entry in _entries.AsSpan())
                if (entry.LastRound == _books.Rounds) entry.Rate *= borneOut;
        }
        (_books.Value, _books.Claimed) = (value, 0);
    }

    private static bool Explores(Purpose purpose) => purpose is Purpose.ExploreWindows or Purpose.ExploreOthers;

    /// <summary>Returns the best rate among the blocks that are awake.</summary>
    private double WakeAndRate()
    {
        double best = 0;
        foreach (ref var entry in _entries.AsSpan())
        {
            if (entry.IsAsleep && _books.Magnitude < entry.AsleepAt / WakingFall) (entry.IsAsleep, entry.Rate) = (false, entry.IsWindow ? 0 : double.PositiveInfinity);
            if (!entry.IsAsleep && RateOf(entry) > best) best = RateOf(entry);
        }
        return best;
    }

    /// <summary>
    /// Trying each of hundreds of windows would cost dearly, so an untried one is judged by those tried last.
    /// </summary>
    private double RateOf(in BlockPriority entry) =>
        entry.LastRound < 0 && _books.UntriedWindowRate > entry.Rate ? _books.UntriedWindowRate : entry.Rate;

    /// <summary>A share that finds no taker is not saved up.</summary>
    private bool TryOwed(RoundPlan round, ref double owed, params ReadOnlySpan<Purpose> purposes)
    {
        if (owed < TurnEnvironment.TurnLength / 4.0) return false;
        foreach (var purpose in purposes)
            if (Grant(round, purpose)) return true;
        owed = 0;
        return false;
    }

    private void Settle(int block, long spent, double gain)
    {
        _books.OwedToWindows += (FairShare * spent) - (_books.Purpose == Purpose.FairToWindows ? spent : 0);
        _books.OwedToOthers += ((_entries[block].IsWindow ? ShareBesideWindows : FairShare) * spent) - (_books.Purpose == Purpose.FairToOthers ? spent : 0);
        _books.OwedToExploring += (_books.Share * spent) - (Explores(_books.Purpose) && _books.IsPaidByShare ? spent : 0);
        if (!Explores(_books.Purpose)) return;
        _books.WindowsLead = Math.Clamp(_books.WindowsLead + (_books.Purpose == Purpose.ExploreWindows ? 3 * spent : -spent), -MostLead, MostLead);
        // Its gains are rare, so it is judged over many turns.
        double weight = spent / (spent + (30.0 * TurnEnvironment.TurnLength));
        _books.ExploringRate += weight * ((gain / spent) - _books.ExploringRate);
    }

    /// <summary>A gain in one block opens gains in those that share variables with it.</summary>
    private void Stir(int block, double rate)
    {
        foreach (int other in _overlapping[block])
        {
            ref var entry = ref _entries[other];
            bool areBothParts = _blocks[block].Kind == BlockKind.Subgroup && _blocks[other].Kind == BlockKind.Subgroup;
            entry.Rate = Math.Max(entry.IsAsleep ? 0 : entry.Rate, areBothParts ? rate / 2 : 0);
            entry.IsAsleep = false;
        }
    }

    /// <summary>Grants the block with the highest score, and as many near it as the round takes.</summary>
    private bool Grant(RoundPlan round, Purpose purpose)
    {
        _books.Purpose = purpose;
        // Some of the leaders will overlap, so more are kept than the round takes.
        var leaders = Leaders(purpose, round.Width == 1 ? 1 : 4 * round.Width);
        foreach (var (block, score) in leaders)
            if (score >= NearBest * leaders[0].Score) round.TryGrant(block, Explores(purpose) ? TurnKind.Explore : TurnKind.Evolve);
        return leaders.Length > 0;
    }

    /// <summary>The best blocks, best first. Among equals, the one that has waited longest leads.</summary>
    private Span<(int Block, double Score)> Leaders(Purpose purpose, int most)
    {
        var leaders = ScratchBuffer.Of(ref _leaders, most);
        int count = 0;
        double least = 0;
        for (int block = 0; block < _entries.Length; block++)
        {
            double score = Score(_entries[block], purpose);
            if (score < least) continue;
            int place = count;
            while (place > 0 && (score > leaders[place - 1].Score || (score == leaders[place - 1].Score && _entries[block].LastRound < _entries[leaders[place - 1].Block].LastRound))) place--;
            if (place == most) continue;
            count = Math.Min(most, count + 1);
            leaders[place..(count - 1)].CopyTo(leaders[(place + 1)..]);
            leaders[place] = (block, score);
            if (count == most) least = leaders[^1].Score;
        }
        return leaders[..count];
    }

    /// <summary>A negative score excludes a block.</summary>
    private double Score(in BlockPriority entry, Purpose purpose) => purpose switch
    {
        Purpose.ExploreWindows => entry.IsWindow && entry.Promise > 0 ? entry.Promise : -1,
        Purpose.ExploreOthers => !entry.IsWindow && entry.Promise > 0 && (entry.IsAsleep || _books.Share == EagerShare) ? entry.Promise : -1,
        Purpose.Gain => entry.IsAsleep ? -1 : RateOf(entry),
        _ => !entry.IsAsleep && entry.IsWindow == (purpose == Purpose.FairToWindows) ? 0 : -1,
    };

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private struct BlockPriority
    {
        public double Rate, Promise, AsleepAt;

        /// <summary>
        /// Before the first turn it is negative, and scattered so that samples of the windows come from all over.
        /// </summary>
        public long LastRound;

        public bool IsAsleep, IsWindow;

        public static BlockPriority Of(Block block)
        {
            bool isWindow = MethodSelection.IsWindow(block.Kind, block.Variables.Length);
            return new BlockPriority { IsWindow = isWindow, Rate = isWindow ? 0 : double.PositiveInfinity, LastRound = (long)RandomStream.Mix((ulong)block.Id) | long.MinValue };
        }
    }

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private struct SchedulingState
    {
        public long Rounds;
        public double OwedToWindows, OwedToOthers, OwedToExploring, WindowsLead, Share;
        public double Value, Claimed, Error, UntriedWindowRate, ExploringRate;
        public Purpose Purpose;
        public bool IsPaidByShare;

        public readonly double Magnitude => Math.Abs(Value);
    }
}
