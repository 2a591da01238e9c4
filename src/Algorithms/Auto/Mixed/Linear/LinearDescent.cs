using LsgoActors.Algorithms.Auto.Mixed.Visits;

namespace LsgoActors.Algorithms.Auto.Mixed.Linear;

/// <summary>
/// Sequential mixed-integer linear programming, which moves all kinds of variables together within move limits of their
/// own. Once the assignment is at rest, the reals are settled. The first descent starts from the best point, and later
/// ones from random changes of it.
/// </summary>
internal sealed class LinearDescent(BlockSpace space, RealSettling? settling) : IMixedMethod
{
    private const double FirstRadius = 0.4;
    private const int MostIterations = 60;
    private const int IterationsAtRest = 2;
    private const int CategoriesPerStep = 8;
    private const int MostFailures = 4;

    /// <summary>Without constraints other models soon do better, so the first descent is short.</summary>
    private const int FirstIterationsWithoutConstraints = 2;

    private readonly List<ulong> _centres = [];
    private double[] _centre = [], _radii = [], _lastMove = [];
    private int _descents, _restingCount, _failures;

    public double CostOfSpell(SearchStep step) =>
        _descents == 0 && step.Neighbours is null ? 0 : 8 * LinearModel.CostIn(space);

    public bool Advance(SearchStep step)
    {
        if (settling?.IsBusy == true) return settling.Advance(step);
        if (_centre.Length == 0)
        {
            Begin(step);
            return false;
        }
        var centre = step.Evaluate(_centre);
        if (step.IsCut) return false;
        if (centre.Score.IsFailed) return End(null);
        var model = new LinearModel(step, centre, _radii, _radii, CategoriesPerStep);
        if (step.IsCut) return false;
        var search = new LinearStep(step, model, point => !_centres.Contains(HashOf(point)));
        search.Search();
        if (step.IsCut) return false;
        MoveTo(search.Next ?? _centre, search.Reach);
        _failures = search.Next is null ? _failures + 1 : 0;
        bool isShort = _descents == 0 && step.Schema.Constraints.IsEmpty;
        bool isOver = _restingCount >= (settling is null ? 1 : IterationsAtRest) || _failures >= MostFailures;
        isOver |= _centres.Count > (isShort ? FirstIterationsWithoutConstraints : MostIterations);
        return isOver && End(_centre);
    }

    public void Transfer(StateStream state)
    {
        state.List(_centres);
        _centre = state.Array(_centre);
        _radii = state.Array(_radii);
        _lastMove = state.Array(_lastMove);
        state.Value(ref _descents);
        state.Value(ref _restingCount);
        state.Value(ref _failures);
    }

    private static ulong HashOf(double[] point) =>
        point.Aggregate(0UL, (hash, x) => RandomStream.Mix(hash ^ BitConverter.DoubleToUInt64Bits(x)));

    /// <summary>
    /// A move limit grows while its variable runs on against it, and shrinks when that turns or stops.
    /// </summary>
    private static double GrowthAfter(double move, double lastMove, double limit)
    {
        if (move * lastMove < 0) return 0.5;
        if (Math.Abs(move) < 0.7 * limit) return 0.75;
        return lastMove == 0 ? 1.5 : 2;
    }

    private void Begin(SearchStep step)
    {
        var random = step.Random;
        double changedShare = _descents == 0 ? 0 : _descents % 2 == 1 ? 1 : random.Uniform(0.1, 0.6);
        double[] best = step.Incumbent.Point;
        _centre = [.. best.Select((x, j) => random.Uniform() < changedShare ? space.Draw(j, x, random) : x)];
        double share = _descents == 0 ? FirstRadius : FirstRadius * random.Uniform(0.2, 1);
        _radii = [.. _centre.Select((x, j) => share * space.LengthAt(j, x))];
        _lastMove = new double[space.Dimension];
        _centres.Clear();
        _centres.Add(HashOf(_centre));
        _restingCount = _failures = 0;
    }

    private void MoveTo(double[] next, double reach)
    {
        bool isAtRest = space.Discretes.All(j => next[j] == _centre[j] && (space.IsCategory(j) || _radii[j] < 1.5));
        _restingCount = isAtRest ? _restingCount + 1 : 0;
        foreach (int j in space.All)
        {
            double move = next[j] - _centre[j], limit = reach * _radii[j];
            double radius = Math.Min(limit * GrowthAfter(move, _lastMove[j], limit), space.LengthAt(j, next[j]));
            _radii[j] = space.IsReal(j) ? radius : Math.Max(1, radius);
            _lastMove[j] = move;
        }
        _centre = next;
        _centres.Add(HashOf(next));
    }

    private bool End(double[]? point)
    {
        if (point is not null) settling?.Begin(point, isThorough: false);
        _centre = _radii = _lastMove = [];
        _descents++;
        return settling?.IsBusy != true;
    }
}
