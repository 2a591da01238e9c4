using LsgoActors.Algorithms.Auto.Scheduling;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Tests.Algorithms.Auto;

public class GainSchedulerTests
{
    private const int Cost = 600;

    [Fact]
    public void The_best_rate_gets_nearly_all_turns_and_the_others_a_few()
    {
        var play = new Play(SchedulerRig.Disjoint(3));
        var turns = play.Rounds(1000, (block, _) => new OptimizerReport(false, Rate: block == 1 ? 5 : 1));
        Assert.InRange(turns.Count(turn => turn.Block == 1), 950, 990);
        Assert.Equal([0, 1, 2], turns.Skip(500).Select(turn => turn.Block).Distinct().Order());
    }

    [Fact]
    public void A_wide_round_admits_only_rates_near_the_best()
    {
        var play = new Play(SchedulerRig.Disjoint(4), width: 4);
        double[] rates = [10, 0.01, 5, 0.5];
        play.Rounds(1, (block, _) => new OptimizerReport(false, rates[block]));
        var granted = play.Rounds(1, (block, _) => new OptimizerReport(false, rates[block]));
        Assert.Equal([0, 2], granted.Select(turn => turn.Block));
    }

    [Fact]
    public void A_converged_block_only_explores_with_a_small_share_until_the_value_falls_a_hundredfold()
    {
        var play = new Play(SchedulerRig.Disjoint(2));
        static OptimizerReport Report(int block, TurnKind _) =>
            block == 0 ? new OptimizerReport(true, 0, ExplorationWeight: 1) : new OptimizerReport(false, Rate: 1);
        var sleeper = play.Rounds(1000, Report).Skip(2).Where(turn => turn.Block == 0).ToArray();
        Assert.All(sleeper, turn => Assert.Equal(TurnKind.Explore, turn.Kind));
        Assert.InRange(sleeper.Length, 70, 90);
        play.Value /= 101;
        Assert.Contains((0, TurnKind.Evolve), play.Rounds(2, Report));
    }

    [Fact]
    public void A_gain_wakes_the_parts_that_overlap_and_no_others()
    {
        int[] first = [.. Enumerable.Range(0, 20)];
        int[] second = [.. Enumerable.Range(15, 20)];
        int[] third = [.. Enumerable.Range(40, 20)];
        var play = new Play(
            [new(0, BlockKind.Subgroup, first), new(1, BlockKind.Subgroup, second), new(2, BlockKind.Subgroup, third)]);
        static OptimizerReport Report(int block, TurnKind _) =>
            new(IsStagnant: block != 0, Rate: block == 0 ? 1e-3 : 0);
        play.Rounds(10, Report);
        play.GainOf = block => block == 0 ? 60 : 0;
        Assert.Equal([0, 1], play.Rounds(10, Report).Select(turn => turn.Block).Distinct().Order());
    }

    [Fact]
    public void With_nothing_to_refine_or_explore_it_grants_nothing() =>
        Assert.Equal(2, new Play(SchedulerRig.Disjoint(2)).Rounds(5, (_, _) => new OptimizerReport(true, 0)).Count);

    private sealed class Play
    {
        private readonly GainScheduler _scheduler = new();
        private readonly RoundPlan _round = new(100);
        private readonly Block[] _blocks;
        private readonly int _width;

        public Play(Block[] blocks, int width = 1)
        {
            (_blocks, _width) = (blocks, width);
            _scheduler.Adopt(blocks);
        }

        public double Value { get; set; } = 1000;

        public Func<int, double> GainOf { get; set; } = _ => 0;

        public List<(int Block, TurnKind Kind)> Rounds(int count, Func<int, TurnKind, OptimizerReport> report)
        {
            List<(int Block, TurnKind Kind)> turns = [];
            for (int round = 0; round < count; round++)
            {
                _round.Begin(_blocks, _width, new RunState(Value, 0, 0, Budget: 10_000_000, default, IsGrouped: true));
                _scheduler.Plan(_round);
                foreach (var (block, kind) in _round.Turns)
                    _scheduler.Report(new TurnGain(block, kind, GainOf(block), Cost, report(block, kind)));
                turns.AddRange(_round.Turns);
            }
            return turns;
        }
    }
}
