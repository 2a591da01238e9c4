using System.Runtime.InteropServices;
using LsgoActors.Algorithms.Auto.Pricing.Groups;

namespace LsgoActors.Algorithms.Auto.Pricing.Master;

/// <summary>How a <see cref="ChoiceSearch"/> is to work.</summary>
/// <param name="Work">About how many swaps it may try. That sets the width of its beam.</param>
/// <param name="RepairCost">
/// What it costs to move real variables so that they make up for a miss of a range, as a share of the price.
/// Infinite if nothing is to be repaired.
/// </param>
internal readonly record struct ChoiceOptions(long Work, double RepairCost);

/// <summary>
/// Solves a <see cref="MasterProblem"/> by beam search, at no evaluation. It starts from the rounded relaxation and
/// lets the groups swap their offers, those with the cheapest swaps first, as in a knapsack's core (Pisinger 1995).
/// A choice's score is its excess over the dual bound: its reduced costs, and the worth of its slack and violations.
/// </summary>
internal sealed class ChoiceSearch
{
    private const int MostGroups = 400;
    private const int MostSwaps = 16;
    private const int NarrowestBeam = 32;

    /// <summary>The first groups matter most, so each may take this share of the work that is left.</summary>
    private const double ShareOfStage = 1.0 / 24;
    private const double LeastShare = 1e-3;

    /// <summary>Uses count as equal within so many units: of partial choices, and of one group's offers.</summary>
    private const double RepairedCell = 2e-3;
    private const double RepairedSwapCell = 1.0 / 64;
    private const double ExactCell = 1e-6;

    /// <summary>In cost units: any violation that stays, and each unit of it.</summary>
    private const double ViolationCost = 1e6;

    /// <summary>Even without a price, a repair costs something.</summary>
    private const double LeastRepairRate = 1e-3;

    /// <summary>Of two choices of equal cost, the one nearer to the ranges is the more promising.</summary>
    private const double LeastSwapRate = 1e-6;

    private readonly MasterProblem _problem;
    private readonly double[] _prices;
    private readonly ChoiceOptions _options;
    private readonly bool _isRepaired;
    private readonly Dictionary<ulong, int> _cells = [];
    private readonly List<Extension> _extensions = [];
    private Partial? _best;
    private double _bestScore;

    private ChoiceSearch(MasterProblem problem, double[] prices, ChoiceOptions options)
    {
        _problem = problem;
        _prices = prices;
        _options = options;
        _isRepaired = double.IsFinite(options.RepairCost);
    }

    /// <summary>One offer for each group.</summary>
    public static Candidate[] Choose(MasterProblem problem, Relaxation relaxation, ChoiceOptions options)
    {
        var choice = Round(problem, relaxation);
        new ChoiceSearch(problem, relaxation.Prices, options).Improve(choice);
        return choice;
    }

    /// <summary>Each group takes the offer of its mix that best makes up for the rounding of those before it.</summary>
    private static Candidate[] Round(MasterProblem problem, Relaxation relaxation)
    {
        var choice = new Candidate[problem.Offers.Length];
        double[] owed = new double[problem.Ranges.Length];
        double Miss(Candidate offer) =>
            offer.Use.Select((use, k) => Math.Abs(use - owed[k]) / problem.UseUnits[k]).Sum();
        for (int group = 0; group < choice.Length; group++)
        {
            var offers = problem.Offers[group];
            double[] shares = relaxation.Shares[group];
            for (int k = 0; k < owed.Length; k++)
                owed[k] += offers.Select((offer, i) => shares[i] * offer.Use[k]).Sum();
            choice[group] = offers.Where((_, i) => shares[i] >= LeastShare).MinBy(Miss) ?? offers[0];
            for (int k = 0; k < owed.Length; k++) owed[k] -= choice[group].Use[k];
        }
        return choice;
    }

    private void Improve(Candidate[] choice)
    {
        var core = Enumerable.Range(0, choice.Length)
            .Select(group => SwapsOf(group, choice[group]))
            .Where(swaps => swaps.Length > 0)
            .Select(swaps => (Swaps: swaps, Rate: swaps.Min(swap => swap.Rate)))
            .OrderBy(group => group.Rate)
            .Take(MostGroups)
            .ToArray();
        _best = new Partial(null, null, 0, MasterProblem.TotalUse(choice, _prices.Length));
        _bestScore = Penalty(_best.Use, double.PositiveInfinity);
        List<Partial> beam = [_best];
        long work = _options.Work;
        for (int stage = 0; stage < core.Length && beam.Count > 0; stage++)
        {
            double laterRate = stage + 1 < core.Length ? core[stage + 1].Rate : double.PositiveInfinity;
            int branches = core[stage].Swaps.Length + 1;
            work -= (long)beam.Count * branches;
            int width = (int)Math.Max(NarrowestBeam, ShareOfStage * work / branches);
            beam = Extend(beam, core[stage].Swaps, Math.Max(laterRate, LeastSwapRate), width);
        }
        for (var partial = _best; partial?.Swap is { } swap; partial = partial.Parent) choice[swap.Group] = swap.Offer;
    }

    /// <summary>A group's cheapest other offers that differ in their use.</summary>
    private Swap[] SwapsOf(int group, Candidate current)
    {
        double cell = _isRepaired ? RepairedSwapCell : ExactCell;
        List<Candidate> distinct = [current];
        foreach (var offer in _problem.Offers[group].OrderBy(offer => offer.PricedCost(_prices)))
        {
            if (distinct.TrueForAll(other => offer.DistanceTo(other, _problem.UseUnits) >= cell)) distinct.Add(offer);
            if (distinct.Count > MostSwaps) break;
        }
        return [.. distinct.Skip(1).Select(offer =>
        {
            double cost = (offer.PricedCost(_prices) - current.PricedCost(_prices)) / _problem.CostUnit;
            double[] change = [.. offer.Use.Zip(current.Use, (after, before) => after - before)];
            double length = change.Select((use, k) => Math.Abs(use) / _problem.UseUnits[k]).Sum();
            return new Swap(group, offer, cost, change, Math.Max(0, cost) / length);
        })];
    }

    /// <summary>
    /// Tries one group's swaps on all partial choices, and keeps the most promising one in each cell.
    /// </summary>
    private List<Partial> Extend(List<Partial> beam, Swap[] swaps, double laterRate, int width)
    {
        _cells.Clear();
        _extensions.Clear();
        double[] use = new double[_prices.Length];
        foreach (var partial in beam)
        {
            Keep(new Extension(partial, null, partial.Cost + Penalty(partial.Use, laterRate)), partial.Use);
            foreach (var swap in swaps)
            {
                double cost = partial.Cost + swap.Cost;
                if (cost >= _bestScore) break;
                for (int k = 0; k < use.Length; k++) use[k] = partial.Use[k] + swap.Change[k];
                var extension = new Extension(partial, swap, cost + Penalty(use, laterRate));
                if (extension.Bound >= _bestScore) continue;
                double score = cost + Penalty(use, double.PositiveInfinity);
                if (score < _bestScore) (_best, _bestScore) = (extension.Make(), score);
                Keep(extension, use);
            }
        }
        var promising = _extensions.OrderBy(extension => extension.Bound).Take(width);
        return [.. promising.Select(extension => extension.Make())];
    }

    private void Keep(Extension extension, double[] use)
    {
        if (extension.Bound >= _bestScore) return;
        double cell = _isRepaired ? RepairedCell : ExactCell;
        ulong key = 0;
        for (int k = 0; k < use.Length; k++)
            key = RandomStream.Mix(key ^ (ulong)(long)Math.Floor(use[k] / _problem.UseUnits[k] / cell));
        ref int place = ref CollectionsMarshal.GetValueRefOrAddDefault(_cells, key, out bool isTaken);
        if (!isTaken)
        {
            place = _extensions.Count;
            _extensions.Add(extension);
        }
        else if (extension.Bound < _extensions[place].Bound)
        {
            _extensions[place] = extension;
        }
    }

    /// <summary>What a total use adds to the score at least, if further swaps can change it at some rate.</summary>
    private double Penalty(double[] use, double swapRate)
    {
        double penalty = 0;
        for (int k = 0; k < use.Length; k++)
        {
            var range = _problem.Ranges[k];
            double unit = _problem.UseUnits[k], price = Math.Abs(_prices[k]) * unit / _problem.CostUnit;
            double repairRate = _isRepaired ? (_options.RepairCost * price) + LeastRepairRate : double.PositiveInfinity;
            if (!range.IsMetBy(use[k]))
            {
                double violation = range.ViolationOf(use[k]) / unit;
                penalty += Math.Min(Math.Min(swapRate, repairRate) * violation, ViolationCost * (1 + violation));
            }
            double end = _prices[k] > 0 ? range.Upper : range.Lower;
            if (price == 0 || !double.IsFinite(end)) continue;
            double slack = Math.Abs(Math.Clamp(use[k], range.Lower, range.Upper) - end) / unit;
            penalty += Math.Min(swapRate, Math.Min(price, repairRate)) * slack;
        }
        return penalty;
    }

    /// <summary>Another offer for a group, with its reduced cost, its change of use, and their ratio.</summary>
    private sealed record Swap(int Group, Candidate Offer, double Cost, double[] Change, double Rate);

    /// <summary>A chain of swaps, with its reduced cost and the total use that it leads to.</summary>
    private sealed record Partial(Partial? Parent, Swap? Swap, double Cost, double[] Use);

    /// <summary>A partial choice that has not been made yet, with a lower bound of the scores it can lead to.</summary>
    private readonly record struct Extension(Partial Parent, Swap? Swap, double Bound)
    {
        public Partial Make()
        {
            if (Swap is null) return Parent;
            double[] use = [.. Parent.Use];
            for (int k = 0; k < use.Length; k++) use[k] += Swap.Change[k];
            return new Partial(Parent, Swap, Parent.Cost + Swap.Cost, use);
        }
    }
}
