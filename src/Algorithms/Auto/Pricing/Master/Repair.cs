using LsgoActors.Algorithms.Auto.Pricing.Groups;
using LsgoActors.Algorithms.Auto.Pricing.Structure;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Pricing.Master;

/// <summary>
/// Moves the real variables of a choice so that the global constraints hold. Groups move toward nearby offers with
/// the same discrete values, so no derivative is needed, and the relaxation finds the cheapest such moves.
/// </summary>
/// <param name="problem">The master's.</param>
/// <param name="groups">Those of its offers.</param>
/// <param name="kinds">For each free variable.</param>
/// <param name="choice">An offer of each group.</param>
/// <param name="prices">The relaxation's.</param>
internal sealed class Repair(
    MasterProblem problem, Group[] groups, CoordinateKind[] kinds, Candidate[] choice, double[] prices)
{
    private const int LeastMovesPerDirection = 24;

    /// <summary>A move may be so many times as long as the misses, which leaves room for the secant's error.</summary>
    private const double Reach = 3;
    private const double LeastShare = 1e-9;

    private (int Group, Candidate[] Moves)[] _moves = [];

    /// <summary>Lists the moves for a change of each use by about so much. False if there are none.</summary>
    public bool TryPrepare(double[] misses)
    {
        double length = misses.Select((miss, k) => Math.Abs(miss) / problem.UseUnits[k]).Sum();
        var moves = problem.UseUnits.SelectMany((unit, k) =>
            CheapestMoves(k, length * unit).Concat(CheapestMoves(k, -length * unit)));
        _moves = [.. moves.GroupBy(move => move.Group, move => move.Move, (group, own) => (group, own.ToArray()))];
        return _moves.Length > 0;
    }

    /// <summary>
    /// Writes the moved groups into a point of all free variables. Returns the expected change of use.
    /// </summary>
    /// <param name="ranges">For the change of each use, from that of the choice.</param>
    /// <param name="point">Holds the choice, or an earlier move.</param>
    public double[] Move(ConstraintRange[] ranges, double[] point)
    {
        var stay = new Candidate([], 0, new double[ranges.Length], [], 0);
        Candidate[][] offers = [.. _moves.Select(group => group.Moves.Append(stay).ToArray())];
        var shares = PriceSolver.Solve(new MasterProblem(offers, ranges)).Shares;
        double[] change = new double[ranges.Length];
        for (int place = 0; place < _moves.Length; place++)
        {
            var (group, moves) = _moves[place];
            double[] values = [.. choice[group].Point];
            foreach (var (move, share) in moves.Zip(shares[place]))
            {
                if (share < LeastShare) continue;
                for (int i = 0; i < values.Length; i++) values[i] += share * move.Point[i];
                for (int k = 0; k < change.Length; k++) change[k] += share * move.Use[k];
            }
            PointBatch.Scatter(groups[group].Variables, values, point);
        }
        return change;
    }

    /// <summary>Moves that change one use in the direction needed, and together by several times as much.</summary>
    private IEnumerable<(int Group, Candidate Move)> CheapestMoves(int constraint, double needed)
    {
        List<(int Group, Candidate Move)> moves = [];
        for (int group = 0; group < groups.Length; group++)
        {
            if (Neighbour(group, constraint, needed) is { } offer)
                moves.Add((group, MoveToward(choice[group], offer, constraint, needed)));
        }
        double covered = 0;
        int count = 0;
        foreach (var entry in moves.OrderBy(one => one.Move.PricedCost(prices) / Math.Abs(one.Move.Use[constraint])))
        {
            if (count++ >= LeastMovesPerDirection && covered >= Reach) yield break;
            covered += entry.Move.Use[constraint] / needed;
            yield return entry;
        }
    }

    /// <summary>The differences on the way to an offer, cut to a few times what is needed. None seems a gain.</summary>
    private Candidate MoveToward(Candidate from, Candidate to, int constraint, double needed)
    {
        double share = Math.Min(1, Reach * needed / (to.Use[constraint] - from.Use[constraint]));
        double[] step = [.. to.Point.Zip(from.Point, (after, before) => share * (after - before))];
        double[] use = [.. to.Use.Zip(from.Use, (after, before) => share * (after - before))];
        double reducedCost = share * Math.Abs(to.PricedCost(prices) - from.PricedCost(prices));
        return new Candidate(step, reducedCost - use.Zip(prices, (change, price) => change * price).Sum(), use, [], 0);
    }

    /// <summary>
    /// The nearest offer that changes a use by as much as needed, or else the one that comes closest.
    /// </summary>
    private Candidate? Neighbour(int group, int constraint, double needed)
    {
        var from = choice[group];
        int[] variables = groups[group].Variables;
        double ShareOf(Candidate offer) => (offer.Use[constraint] - from.Use[constraint]) / needed;
        bool HasSameLevels(Candidate offer) => Enumerable.Range(0, variables.Length)
            .All(i => kinds[variables[i]] == CoordinateKind.Real || offer.Point[i] == from.Point[i]);
        return problem.Offers[group]
            .Where(offer => ShareOf(offer) > 0 && HasSameLevels(offer))
            .MinBy(offer => (Math.Max(0, 1 - ShareOf(offer)), offer.DistanceTo(from, problem.UseUnits)));
    }
}
