using LsgoActors.Algorithms.Auto.Mixed.Visits;

namespace LsgoActors.Algorithms.Auto.Mixed.Quadratic;

/// <summary>
/// Newton's method on the lattice, for the reals and the ordered variables. It proposes the points nearest to the
/// minimum of a quadratic model. Each model is measured along the reduced basis of the one before, whose short vectors
/// follow the valley, so it holds even where a step in one variable would leave the quadratic region.
/// </summary>
internal sealed class QuadraticProposer(BlockSpace space) : IProposer
{
    private const int MostVariables = 256;
    private const int MostVisits = 8;
    private const int FailuresBeforeVisits = 2;
    private const int LeastCandidates = 8;
    private const int GreatestEffort = 8;
    private const int NodesPerCandidate = 2000;

    /// <summary>Steps along single variables, as a share of their lengths.</summary>
    private const double FirstStepShare = 0.02;

    /// <summary>
    /// Steps along a reduced basis, as a share of the way to the model's minimum or to the next lattice point.
    /// </summary>
    private const double StepShare = 0.2;

    /// <summary>A basis is dropped if the bounds leave a real step less than this share of its length.</summary>
    private const double LeastRoom = 1e-3;

    /// <summary>After so many failures in a row the basis is found anew.</summary>
    private const int FailuresPerBasis = 12;

    private static readonly double[] OtherMultiples = [2, 0.5, 0.25, 0.1, 0.03];

    /// <summary>The reals come first. Two levels show no curvature.</summary>
    private readonly int[] _variables =
        [.. space.Reals, .. space.All.Where(j => space.IsOrdered(j) && space.LevelCount(j) > 2)];

    private double[][] _basis = [];
    private double[] _multiples = [];

    private int RealCount => space.Reals.Length;

    public double Cost(SearchStep step)
    {
        bool applies = _variables.Length is > 1 and <= MostVariables && _variables.Length > RealCount;
        return applies ? QuadraticProbes.CostOf(_variables.Length, step.Schema) : double.PositiveInfinity;
    }

    public Trial[] Propose(SearchStep step, VisitedAssignments visited, int failures)
    {
        var probes = new QuadraticProbes(step, _variables, isCentral: _basis.Length > 0);
        var model = Measure(step, probes, keepsBasis: (failures + 1) % FailuresPerBasis != 0);
        if (step.IsCut) return [];
        if (model is null)
        {
            _basis = [];
            return [];
        }

        // Short moves stay within the bounds more easily, so they are drawn before any variable is pinned.
        model.Reduce();
        double[][] basis = [.. model.Basis.Select(vector => vector.ToArray())];
        double[] multiples = MultiplesFor(model);
        List<double[]> moves = [.. OtherMultiples.SelectMany(share => model.NearestMoves(share, 1, NodesPerCandidate))];
        if (PinAtBounds(model, step.Incumbent.Point)) model.Reduce();
        int count = LeastCandidates * (1 + Math.Min(failures, GreatestEffort));
        moves.AddRange(model.NearestMoves(1, count, NodesPerCandidate * count));
        var candidates = step.Evaluate([.. moves.Select(probes.PointAt)]);
        step.CountOperations(model.Operations);
        if (step.IsCut) return [];
        (_basis, _multiples) = (multiples.All(double.IsNormal) ? basis : [], multiples);

        // While the model gains by itself, or its basis is new, the next model is worth more than a visit.
        bool hasGained = space.AssignmentOf(step.Best.Point) != space.AssignmentOf(step.Incumbent.Point);
        if (hasGained || failures < FailuresBeforeVisits) return [];
        var unvisited = candidates.Where(trial => !visited.Contains(trial.Point)).OrderBy(trial => trial.Score);
        int visits = Math.Min(1 + failures, MostVisits);
        return [.. unvisited.DistinctBy(trial => space.AssignmentOf(trial.Point)).Take(visits)];
    }

    public void Transfer(StateStream state)
    {
        _basis = state.Items(_basis, vector => state.Array(vector ?? []));
        _multiples = state.Array(_multiples);
    }

    private LatticeQuadratic? Measure(SearchStep step, QuadraticProbes probes, bool keepsBasis)
    {
        keepsBasis = keepsBasis && _basis.Length > 0 && _basis.Index().All(vector =>
            probes.RoomFor(vector.Item) >= (vector.Index < RealCount ? LeastRoom * _multiples[vector.Index] : 1));
        var (basis, wanted) = keepsBasis ? (_basis, _multiples) : UnitBasis(step);
        double[] multiples = [.. basis.Select((vector, i) => Math.Min(wanted[i], probes.RoomFor(vector)))];
        for (int i = RealCount; i < multiples.Length; i++) multiples[i] = Math.Max(1, Math.Floor(multiples[i]));
        var parabola = probes.Measure(basis, multiples);
        return parabola is null ? null : LatticeQuadratic.Of(parabola, basis, RealCount);
    }

    private (double[][] Basis, double[] Multiples) UnitBasis(SearchStep step)
    {
        double share = FirstStepShare * step.Random.Uniform(0.5, 1.5);
        double[][] basis = [.. _variables.Select(own => _variables.Select(j => j == own ? 1.0 : 0).ToArray())];
        return (basis, [.. _variables.Select(j => share * space.LengthAt(j, step.Incumbent.Point[j]))]);
    }

    private double[] MultiplesFor(LatticeQuadratic model)
    {
        double[] lengths = [.. Enumerable.Range(0, _variables.Length).Select(model.LengthOf)];
        double way = Math.Max(model.Distance / Math.Sqrt(lengths.Length), lengths.Skip(RealCount).Min());
        return [.. lengths.Select(length => StepShare * way / length)];
    }

    /// <summary>
    /// Holds the variable that the minimum takes farthest beyond a bound at that bound, until none is.
    /// </summary>
    /// <returns>Whether any was.</returns>
    private bool PinAtBounds(LatticeQuadratic model, double[] centre)
    {
        List<int> free = [.. Enumerable.Range(0, _variables.Length)];
        while (free.Count > 0)
        {
            double[] move = model.NewtonMove();
            double Allowed(int entry) => Math.Clamp(
                move[entry],
                space.Lower[_variables[entry]] - centre[_variables[entry]],
                space.Upper[_variables[entry]] - centre[_variables[entry]]);
            double ExcessOf(int entry) => Math.Abs(move[entry] - Allowed(entry)) / space.Scales[_variables[entry]];
            int farthest = free.MaxBy(ExcessOf);
            if (!(ExcessOf(farthest) > 0)) break;
            model.Pin(farthest, Allowed(farthest));
            free.Remove(farthest);
        }
        return free.Count < _variables.Length;
    }
}
