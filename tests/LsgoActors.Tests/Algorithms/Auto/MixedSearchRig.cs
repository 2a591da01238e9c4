using LsgoActors.Algorithms.Auto.Mixed;
using LsgoActors.Algorithms.Auto.Pricing.Memory;
using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;
using LsgoActors.Shared.State;

namespace LsgoActors.Tests.Algorithms.Auto;

/// <summary>Drives a <see cref="MixedSearch"/> through real gates, with no run around it.</summary>
internal sealed class MixedSearchRig : WholePointEvaluator
{
    private const int MostIdleTurns = 100;

    private readonly Func<double[], double[]> _function;
    private readonly SolverSetup _setup;
    private readonly PointMemory _memory = new();

    /// <param name="domains">Without log scales or lists of values.</param>
    /// <param name="schema">What the outputs mean.</param>
    /// <param name="function">Gives all outputs.</param>
    /// <param name="start">The centre if null.</param>
    public MixedSearchRig(
        VariableDomain[] domains, OutputSchema schema, Func<double[], double[]> function, double[]? start = null)
        : base(domains.Length)
    {
        _function = function;
        var space = new SearchSpace(domains, start);
        _setup = new SolverSetup(space, schema, [.. Enumerable.Range(0, domains.Length)], new RandomStream(1, "test"));
        _memory.SetBase(space.Start, [.. Enumerable.Range(0, schema.Count)], new double[schema.Count]);
        Search = new MixedSearch(_setup);
        BestPoint = space.Start;
    }

    public MixedSearch Search { get; private set; }

    public int[][]? Neighbours { get; init; }

    /// <summary>That of each turn.</summary>
    public int Allowance { get; init; } = int.MaxValue;

    /// <summary>Whether the search is rebuilt from its saved state before each turn.</summary>
    public bool Reloads { get; init; }

    public List<double[]> Calls { get; } = [];

    public double[] BestPoint { get; private set; }

    /// <summary>See <see cref="Rank"/>.</summary>
    public double BestRank { get; private set; } = double.PositiveInfinity;

    public MixedSearchRig Run(int budget, double target = double.NegativeInfinity)
    {
        for (int idle = 0; Calls.Count < budget && BestRank > target && idle < MostIdleTurns && !Search.IsExhausted;)
        {
            if (Reloads) Search = StateStream.Restore(new MixedSearch(_setup), StateStream.Save(Search));
            var gate = new OutputGate(_setup.Space, _setup.Schema, _setup.Variables);
            const double unknown = double.PositiveInfinity;
            int allowance = Math.Min(Allowance, budget - Calls.Count);
            gate.Open(this, new GateSetup(BestPoint, unknown, unknown, allowance), CancellationToken.None);
            Search.TakeTurn(new RememberingGate(gate, _memory), Neighbours);
            idle = gate.Used == 0 ? idle + 1 : 0;
        }
        return this;
    }

    protected override double[] Call(double[] point)
    {
        Calls.Add(point);
        double[] outputs = _function(point);
        double rank = _setup.Schema.RankOf(outputs);
        if (rank < BestRank) (BestPoint, BestRank) = (point, rank);
        return outputs;
    }
}
