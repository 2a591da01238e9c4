using LsgoActors.Algorithms.Auto.Sqp.Curvature;
using LsgoActors.Algorithms.Auto.Sqp.Qp;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>
/// The objective plus a penalty on each violation, with the elastic subproblem of Fletcher (1985). Its price rises
/// while that buys much feasibility (Byrd, Nocedal and Waltz 2008), and the penalties follow the multipliers (Powell 1978).
/// </summary>
internal sealed class PenaltySubproblem : Subproblem
{
    private const double PriceGrowth = 30;
    private const double GreatestPrice = 1e9;
    private const double PenaltyPerMultiplier = 1.5;
    private const double NegligibleShare = 1e-10;

    /// <summary>The share of a norm that is left after one iteration at least.</summary>
    private const double NormDecay = 0.3;

    private readonly CurvatureModel _curvature;
    private readonly Penalties _penalties;
    private readonly double[] _objectiveWeights, _gradient;

    public PenaltySubproblem(
        OutputSchema schema, Linearization at, VariableScaling scaling, CurvatureModel curvature, Penalties penalties, CancellationToken cancellation)
        : base(schema, at, scaling, cancellation)
    {
        _curvature = curvature;
        _penalties = penalties;
        _objectiveWeights = at.ObjectiveWeights(schema);
        _gradient = at.Jacobian.TransposeTimes(_objectiveWeights);
        for (int k = 0; k <= Ranges.Length; k++)
        {
            double norm = k < Ranges.Length ? at.Row(schema.ObjectiveCount + k).Norm : Vectors.Norm(_gradient);
            penalties.Norms[k] = Math.Max(norm, NormDecay * penalties.Norms[k]);
        }
        double needed = penalties.Multipliers.Select((value, k) => Math.Abs(value) / UsualMultiplier(k)).DefaultIfEmpty().Max();
        penalties.Price = Math.Clamp(Penalties.FirstPrice * needed, Penalties.FirstPrice, penalties.Price);
        UseMultipliers(penalties.Multipliers);
    }

    public override double NegligibleGain =>
        Math.Max(At.ResolutionOf(Weights), NegligibleShare * Math.Abs(Schema.ValueOf(At.Outputs)));

    /// <summary>The share of the violation that the last proposal removes, if the constraints are linear.</summary>
    public double RemovedViolationShare { get; private set; } = 1;

    public override double[] Propose(double radius)
    {
        var solution = SolveAtSufficientPrice(radius);
        if (HaveMoved(solution.Multipliers))
        {
            UseMultipliers(solution.Multipliers);
            solution = Solve(At.Outputs, radius);
        }
        _penalties.Multipliers = solution.Multipliers;
        Weights = [.. _objectiveWeights, .. solution.Multipliers];
        _penalties.Factors = [.. solution.Multipliers.Select(PenaltyFor)];
        return solution.Step;
    }

    public override QpSolution Solve(double[] outputs, double radius)
    {
        var (lower, upper) = Scaling.RoomAt(At.Point, radius);
        var rows = new ElasticRow[Ranges.Length];
        for (int k = 0; k < rows.Length; k++)
        {
            int row = Schema.ObjectiveCount + k;
            rows[k] = new ElasticRow(At.Row(row), Ranges[k].Lower - outputs[row], Ranges[k].Upper - outputs[row], PriceOf(k));
        }
        return new QuadraticProgram(_gradient, Hessian, lower, upper, rows).Solve(Cancellation);
    }

    public override double MeritOf(double[] outputs) => Schema.ValueOf(outputs) + PenaltyOf(outputs);

    public override double ExpectedMerit(double[] step) =>
        Schema.ValueOf(At.Outputs) + Vectors.Dot(_gradient, step) + CurvatureAlong(step) + PenaltyOf(LinearOutputs(step));

    public override double CorrectedMerit(double[] outputs, double[] linear) =>
        Schema.ValueOf(outputs) + WeightedDeparture(outputs, linear) + PenaltyOf(linear);

    private double PenaltyOf(double[] outputs) =>
        Ranges.Select((range, k) => _penalties.Factors[k] * range.ViolationOf(outputs[Schema.ObjectiveCount + k])).Sum();

    /// <summary>The multiplier that a constraint would have if it alone held the objective back.</summary>
    private double UsualMultiplier(int constraint)
    {
        double objective = _penalties.Norms[^1], own = _penalties.Norms[constraint];
        return (objective > 0 ? objective : 1) / (own > 0 ? own : 1);
    }

    private double PriceOf(int constraint) => _penalties.Price * UsualMultiplier(constraint);

    private double PenaltyFor(double multiplier, int constraint)
    {
        double needed = (PenaltyPerMultiplier * Math.Abs(multiplier)) + (1e-6 * UsualMultiplier(constraint));
        double keep = 0.1;
        return Math.Min(PriceOf(constraint), Math.Max(needed, needed + keep * (_penalties.Factors[constraint] - needed)));
    }

    /// <summary>The sum of the distances to the linearized ranges.</summary>
    private double DistanceOf(double[] outputs) =>
        Ranges.Select((range, k) => UsualMultiplier(k) * range.ViolationOf(outputs[Schema.ObjectiveCount + k])).Sum();

    private QpSolution SolveAtSufficientPrice(double radius)
    {
        const double nearlyAll = 0.99;
        var solution = Solve(At.Outputs, radius);
        double before = DistanceOf(At.Outputs), left = DistanceOf(LinearOutputs(solution.Step));
        RemovedViolationShare = 1;
        while (solution.Multipliers.Where((multiplier, k) => Math.Abs(multiplier) > nearlyAll * PriceOf(k)).Any())
        {
            RemovedViolationShare = 1 - (left / before);
            if (_penalties.Price >= GreatestPrice) break;
            double price = _penalties.Price;
            _penalties.Price *= PriceGrowth;
            var dearer = Solve(At.Outputs, radius);
            double leftThen = DistanceOf(LinearOutputs(dearer.Step));
            if (leftThen >= 0.5 * left && left - leftThen <= Math.Max(before - left, 1e-6 * before))
            {
                _penalties.Price = price;
                break;
            }
            (solution, left) = (dearer, leftThen);
            RemovedViolationShare = 1;
        }
        return solution;
    }

    /// <summary>Whether the Hessian was built for multipliers that are far from these.</summary>
    private bool HaveMoved(double[] multipliers)
    {
        const double share = 0.3;
        double[] now = [.. multipliers.Select((multiplier, k) => multiplier * _penalties.Norms[k])];
        double[] then = [.. _penalties.Multipliers.Select((multiplier, k) => multiplier * _penalties.Norms[k])];
        return Vectors.Norm(Vectors.Subtract(now, then)) > share * Math.Max(Vectors.Norm(now), 1e-6 * _penalties.Norms[^1]);
    }

    private void UseMultipliers(double[] multipliers)
    {
        Weights = [.. _objectiveWeights, .. multipliers];
        Hessian = _curvature.HessianOf(Weights, At, Scaling);
        if (Schema.Form != ObjectiveForm.Residuals) return;

        // The Gauss-Newton term, 2 J'J.
        double[] ones = [.. At.Point.Select(_ => 1.0)];
        for (int row = 0; row < Schema.ObjectiveCount; row++) Hessian.Products.Add((At.Row(row).Scaled(ones, Math.Sqrt(2)), 1));
    }
}
