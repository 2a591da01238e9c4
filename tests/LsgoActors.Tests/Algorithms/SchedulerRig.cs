using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.State;

namespace LsgoActors.Tests.Algorithms;

/// <summary>Plays scripted outcomes to one scheduler, and checks each round against the contract.</summary>
internal sealed class SchedulerRig
{
    private const int Dimension = 100, TurnCost = 500;

    private readonly string _name;
    private readonly int _width;
    private readonly RoundPlan _round = new(Dimension);
    private IScheduler _scheduler;
    private IReadOnlyList<Block> _blocks;
    private long _evaluations;

    public SchedulerRig(string scheduler, IReadOnlyList<Block> blocks, int width = 1)
    {
        (_name, _blocks, _width) = (scheduler, blocks, width);
        _scheduler = Create();
    }

    public byte[] State => StateStream.Save(_scheduler);

    public static Block[] Disjoint(int count) =>
        [.. Enumerable.Range(0, count).Select(i => new Block(i, BlockKind.Group, [2 * i, (2 * i) + 1]))];

    public void Reload() => _scheduler = StateStream.Restore(Create(), State);

    public void Regroup(IReadOnlyList<Block> blocks) => _scheduler.Adopt(_blocks = blocks);

    /// <summary>Plans a round, and reports for each of its blocks what the script says.</summary>
    public (int Block, TurnKind Kind)[] Play(Func<int, (double Gain, OptimizerReport Report)> script)
    {
        var runState = new RunState(1000, _evaluations, Failures: 0, 10_000_000, Resolution: default, IsGrouped: true);
        _round.Begin(_blocks, _width, runState);
        _scheduler.Plan(_round);
        int[] variables = [.. _round.Turns.SelectMany(turn => _blocks[turn.Block].Variables)];
        Assert.InRange(_round.Turns.Count, 0, _width);
        Assert.Equal(variables.Length, variables.Distinct().Count());
        foreach (var (block, kind) in _round.Turns)
        {
            var (gain, report) = script(block);
            _scheduler.Report(new TurnGain(block, kind, gain, TurnCost, report));
            _evaluations += TurnCost;
        }
        return [.. _round.Turns];
    }

    private IScheduler Create()
    {
        var parameters = new ParameterValues(new Dictionary<string, double>());
        var scheduler = PartCatalog.Schedulers.Named(_name, "scheduler").Create(parameters);
        scheduler.Adopt(_blocks);
        return scheduler;
    }
}
