using LsgoActors.Algorithms.Auto.Pricing;
using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;
using LsgoActors.Shared.State;

namespace LsgoActors.Tests.Algorithms.Auto.Pricing;

/// <summary>Drives a <see cref="BlockPricingStrategy"/> as a run would, and records the calls.</summary>
internal sealed class PricingRig(VariableDomain[] domains, OutputSchema schema, Func<double[], double[]> function)
    : WholePointEvaluator(domains.Length)
{
    private const int MostIdleRounds = 20;

    private readonly SearchSpace _space = new(domains, null);
    private readonly int[] _all = [.. Enumerable.Range(0, domains.Length)];
    private readonly Dictionary<int, (SolverSetup Setup, PricedBlockSolver Solver)> _blocks = [];
    private double[] _bestOutputs = [];

    /// <summary>Everything is rebuilt from saved bytes before each round.</summary>
    public bool Reloads { get; init; }

    public bool SeeksStructure { get; init; }

    /// <summary>The most evaluations of any one gate.</summary>
    public long MostAtOnce { get; init; } = long.MaxValue;

    /// <summary>A digest of each point that was evaluated.</summary>
    public List<string> Calls { get; } = [];

    public double[] BestPoint { get; private set; } = [];

    public double BestRank { get; private set; } = double.PositiveInfinity;

    public BlockPricingStrategy Run(long budget)
    {
        var setup = new SolverSetup(_space, schema, _all, new RandomStream(1, "strategy"))
        {
            SeeksStructure = SeeksStructure,
        };
        var strategy = new BlockPricingStrategy(setup);
        Open(_all, _space.Start, 1).Evaluate([.. _space.Start], new double[schema.Count]);
        for (int idle = 0; Calls.Count < budget && !strategy.IsExhausted;)
        {
            int before = Calls.Count;
            if (Reloads) strategy = StateStream.Restore(new BlockPricingStrategy(setup), StateStream.Save(strategy));
            var input = new StrategyInput(Calls.Count, budget - Calls.Count, _bestOutputs);
            var tasks = strategy.Plan(Open(_all, BestPoint, budget - Calls.Count), input);
            byte[][] replies = [.. tasks.Select(task => TakeTurn(task, strategy.Context, budget))];
            strategy.Merge(Open(_all, BestPoint, budget - Calls.Count), replies);
            idle = Calls.Count == before ? idle + 1 : 0;
            Assert.True(idle < MostIdleRounds, "The strategy stands still.");
        }
        return strategy;
    }

    protected override double[] Call(double[] point)
    {
        Calls.Add(Digest.Of<double>(point));
        double[] outputs = function(point);
        double rank = schema.RankOf(outputs);
        if (rank < BestRank) (BestRank, BestPoint, _bestOutputs) = (rank, point, outputs);
        return outputs;
    }

    private byte[] TakeTurn(SolverTask task, double[] context, long budget)
    {
        if (!_blocks.TryGetValue(task.Key, out var block))
        {
            block.Setup = new SolverSetup(_space, schema, task.Variables, new RandomStream(1, "block", task.Key));
            block.Solver = new PricedBlockSolver(block.Setup);
        }
        if (Reloads)
            block.Solver = StateStream.Restore(new PricedBlockSolver(block.Setup), StateStream.Save(block.Solver));
        _blocks[task.Key] = block;
        long allowance = Math.Min(task.Allowance, budget - Calls.Count);
        return block.Solver.Run(Open(task.Variables, context, allowance), task.Request);
    }

    private OutputGate Open(int[] variables, double[] context, long allowance)
    {
        var gate = new OutputGate(_space, schema, variables);
        double none = double.PositiveInfinity;
        gate.Open(this, new GateSetup(context, none, none, Math.Min(allowance, MostAtOnce)), CancellationToken.None);
        return gate;
    }
}
