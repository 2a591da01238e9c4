using LsgoActors.Algorithms.Auto.Mixed;
using LsgoActors.Algorithms.Auto.Pricing.Memory;
using LsgoActors.Algorithms.Auto.Pricing.Structure;

namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>One group's archive, and the search that suits its variables.</summary>
internal sealed class GroupSolver : IStateful
{
    /// <summary>A search whose turns meet only known points so many times in a row is left for this round.</summary>
    public const int MostIdleTurns = 8;

    private const int MostIdleSamples = 32;
    private const int NumbersInArchive = 1 << 16;
    private const int LeastCapacity = 16;
    private const int GreatestCapacity = 1024;

    /// <summary>A search of one real variable reads its whole archive in each step.</summary>
    private const int ScalarCapacity = 256;

    private readonly GroupProblem _problem;
    private readonly GroupArchive _archive;
    private readonly MixedSearch? _mixed;
    private readonly RealSearch? _real;

    public GroupSolver(GroupProblem problem)
    {
        _problem = problem;
        int dimension = problem.Box.Dimension;
        int numbers = dimension + problem.GlobalCount + problem.Setup.Schema.Count;
        int capacity = Math.Clamp(NumbersInArchive / numbers, LeastCapacity, GreatestCapacity);
        if (problem.Setup.HasDiscrete()) _mixed = new MixedSearch(problem.Setup);
        else if (dimension > 1) _real = new RealSearch(problem);
        else capacity = ScalarCapacity;
        // Without prices the best stays the best, and a mixed search reads no other.
        _archive = new GroupArchive(_mixed is not null && problem.GlobalCount == 0 ? LeastCapacity : capacity);
    }

    private Candidate Best => _archive.Best ?? throw new InvalidOperationException("The base point is unknown.");

    /// <summary>
    /// For a search that found nothing new to pay for, so that a run with budget left never stands still.
    /// </summary>
    public static void SampleWhenIdle(IOutputGate gate, RandomStream random) =>
        ProbePair.EvaluateRandomPoints(gate, [.. gate.Origin], (int)Math.Min(MostIdleSamples, gate.Remaining), random);

    /// <summary>Works until the block's present allowance is spent, and leaves its origin at the base point.</summary>
    public GroupReply TakeTurn(RememberingGate block, GroupRequest request, double[] prices, long budgetLeft)
    {
        var gate = new PricedGate(block, _problem, _archive);
        _archive.SetPrices(prices);
        gate.Evaluate([.. _problem.BasePoint]);
        var before = Best;
        Candidate?[] suggested = [.. request.Suggestions.Chunk(gate.Box.Dimension).Select(gate.Evaluate)];

        if (_mixed is not null) SearchMixed(gate, _mixed);
        else if (_real is not null) _real.TakeTurn(gate, budgetLeft);
        else ScalarSearch.TakeTurn(gate, _problem.Setup.Random);
        bool isExhausted = _mixed?.IsExhausted ?? false;
        if (gate.Used == 0 && !isExhausted) SampleWhenIdle(gate, _problem.Setup.Random);
        gate.SetOrigin(_problem.BasePoint);

        double gain = before.PricedCost(prices) - Best.PricedCost(prices);
        bool hasGained = Best.Violation < before.Violation || gain > gate.Error;
        var wanted = suggested.OfType<Candidate>().Where(candidate => candidate.Violation == 0 && prices.Length > 0);
        var offers = _archive.Offers().Union(wanted);
        return new GroupReply([.. offers.Select(offer => offer with { Local = [] })], hasGained, isExhausted);
    }

    public void Transfer(StateStream state)
    {
        _archive.Transfer(state);
        _mixed?.Transfer(state);
        _real?.Transfer(state);
    }

    private void SearchMixed(PricedGate gate, MixedSearch search)
    {
        for (int idle = 0; idle < MostIdleTurns && gate.Remaining > 0 && !search.IsExhausted;)
        {
            long usedBefore = gate.Used;
            gate.SetOrigin(Best.Point);
            search.TakeTurn(gate, _problem.Group.Neighbours);
            idle = gate.Used == usedBefore ? idle + 1 : 0;
        }
    }
}
