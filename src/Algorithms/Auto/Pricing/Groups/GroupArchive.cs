namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>The candidates of one group. New prices rank them anew at no cost.</summary>
/// <param name="capacity">Beyond it, it keeps its offers and the better half.</param>
internal sealed class GroupArchive(int capacity) : IStateful
{
    private const int MostOffers = 64;

    /// <summary>Far from the best candidate, offers lie this share of the range of use apart.</summary>
    private const double WidestSpacing = 1.0 / 40;

    /// <summary>Near the best, each offer is about three times as far from it as the last.</summary>
    private const double RelativeSpacing = 0.66;
    private const double FinestSpacing = 1e-6;

    /// <summary>Offers include the best candidates for prices that are off by these shares of a usual price.</summary>
    private static readonly double[] PriceErrors = [-1e3, 1e3, -0.3, 0.3, -0.03, 0.03];

    private readonly Dictionary<ulong, Candidate> _byHash = [];
    private List<ulong> _hashes = [];
    private List<Candidate> _candidates = [];

    /// <summary>In the order of their arrival.</summary>
    public IReadOnlyList<Candidate> Candidates => _candidates;

    public double[] Prices { get; private set; } = [];

    /// <summary>Under today's prices.</summary>
    public Candidate? Best { get; private set; }

    public Candidate? Find(ulong hash) => _byHash.GetValueOrDefault(hash);

    public void SetPrices(double[] prices)
    {
        Prices = prices;
        Best = _candidates.MinBy(candidate => candidate.Order(prices));
    }

    public void Add(ulong hash, Candidate candidate)
    {
        if (_candidates.Count >= capacity) Thin();
        _byHash[hash] = candidate;
        _hashes.Add(hash);
        _candidates.Add(candidate);
        if (Best is null || candidate.Order(Prices).CompareTo(Best.Order(Prices)) < 0) Best = candidate;
    }

    /// <summary>The candidates that the master should choose among: cheap ones that differ in their use.</summary>
    public List<Candidate> Offers()
    {
        if (Best is not { } best) return [];
        if (Prices.Length == 0 || best.Violation > 0) return [best];
        var feasible = _candidates.Where(one => one.Violation == 0).OrderBy(one => one.PricedCost(Prices)).ToList();
        if (feasible.Count <= MostOffers) return feasible;

        double RangeOf(int k) => feasible.Max(one => one.Use[k]) - feasible.Min(one => one.Use[k]);
        double[] ranges = [.. Enumerable.Range(0, Prices.Length).Select(RangeOf)];
        List<Candidate> offers = [best];
        foreach (var candidate in feasible)
        {
            double fromBest = candidate.DistanceTo(best, ranges);
            double spacing = Math.Clamp(RelativeSpacing * fromBest, FinestSpacing, WidestSpacing);
            if (offers.TrueForAll(offer => candidate.DistanceTo(offer, ranges) >= spacing)) offers.Add(candidate);
            if (offers.Count == MostOffers) break;
        }
        return [.. offers.Union(BestAtOtherPrices(feasible, ranges))];
    }

    public void Transfer(StateStream state)
    {
        state.List(_hashes);
        _candidates = [.. state.Items(_candidates, candidate => Candidate.Transfer(state, candidate))];
        SetPrices(state.Array(Prices));
        Reindex();
    }

    private IEnumerable<Candidate> BestAtOtherPrices(List<Candidate> sorted, double[] ranges)
    {
        double[] costs = [.. sorted.Select(candidate => candidate.PricedCost(Prices))];
        double spread = costs[^1] - costs[0];
        for (int k = 0; k < ranges.Length; k++)
        {
            if (ranges[k] == 0) continue;
            foreach (double error in PriceErrors)
            {
                double change = error * spread / ranges[k];
                int best = Enumerable.Range(0, costs.Length).MinBy(i => costs[i] + (change * sorted[i].Use[k]));
                yield return sorted[best];
            }
        }
    }

    private void Thin()
    {
        var better = _candidates.OrderBy(candidate => candidate.Order(Prices));
        var kept = Offers().Concat(better).Distinct().Take(capacity / 2).ToHashSet();
        _hashes = [.. _hashes.Where((_, i) => kept.Contains(_candidates[i]))];
        _candidates = [.. _candidates.Where(kept.Contains)];
        Reindex();
    }

    private void Reindex()
    {
        _byHash.Clear();
        for (int i = 0; i < _hashes.Count; i++) _byHash[_hashes[i]] = _candidates[i];
    }
}
