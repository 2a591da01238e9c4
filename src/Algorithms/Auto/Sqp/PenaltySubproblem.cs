using LsgoActors.Algorithms.Auto.Sqp.Curvature;
using LsgoActors.Algorithms.Auto.Sqp.Qp;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>
/// The objective plus a penalty on each violation, with the elastic subproblem of Fletcher (1985). Its price rises
/// while that buys much feasibility (Byrd, Nocedal and Waltz 2008), and the penalties follow the multipliers
/// (Powell 1978).
/// </summary>
internal sealed class PenaltySubproblem : Subproblem
{
    private const double PriceGrowth = 30;
    private const double GreatestPrice = 1e9;
    private const double PenaltyPerMultiplier = 1.5;
    private const double NegligibleShare = 1e-10;

    /// <summary>A multiplier below this share of the usual one counts as 0.</summary>
    private const double IdleShare = 1e-6;

    /// <summary>The share of a norm that is left after one iteration at least.</summary>
    private const double NormDecay = 0.3;

    private readonly CurvatureModel _curvature;
    private readonly Penalties _penalties;
    private readonly double[] _objectiveWeights, _gradient;
    private bool _paysPrice;

    /// <summary>For each constraint 1 if steps are held on its upper bound, -1 for its lower one, and else 0.</summary>
    private int[]? _heldSides;

    public PenaltySubproblem(
        OutputSchema schema,
        Linearization at,
        VariableScaling scaling,
        CurvatureModel curvature,
        Penalties penalties,
        CancellationToken cancellation)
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

        // The price falls again once the multipliers have.
        var sizes = penalties.Multipliers.Select((value, k) => Math.Abs(value) / UsualMultiplier(k));
        double needed = sizes.DefaultIfEmpty().Max();
        penalties.Price = Math.Clamp(Penalties.FirstPrice * needed, Penalties.FirstPrice, penalties.Price);
        UseMultipliers(penalties.Multipliers);
    }

    public override double NegligibleGain =>
        Math.Max(At.ResolutionOf(Weights), NegligibleShare * Math.Abs(Schema.ValueOf(At.Outputs)));

    /// <summary>Whether the last proposal leaves almost all of the violation, and a higher price would too.</summary>
    public bool IsStuck { get; private set; }

    public override double[] Propose(double radius)
    {
        _heldSides = null;
        var solution = KeepActiveSet(SolveAtSufficientPrice(radius), radius);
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
            double value = outputs[row];
            double least = _heldSides?[k] > 0 ? Ranges[k].Upper : Ranges[k].Lower;
            double greatest = _heldSides?[k] < 0 ? Ranges[k].Lower : Ranges[k].Upper;
            rows[k] = new ElasticRow(At.Row(row), least - value, greatest - value, PriceOf(k));
        }
        return new QuadraticProgram(_gradient, Hessian, lower, upper, rows).Solve(Cancellation);
    }

    /// <summary>Near the objective's own minimum its gradient is no measure of what feasibility will cost.</summary>
    public override void NoteRejected(double[] step, double[] outputs)
    {
        double slope = (Schema.ValueOf(outputs) - Schema.ValueOf(At.Outputs)) / Vectors.Norm(step);
        if (_paysPrice && double.IsFinite(slope)) _penalties.Norms[^1] = Math.Max(_penalties.Norms[^1], slope);
    }

    public override double MeritOf(double[] outputs) => Schema.ValueOf(outputs) + PenaltyOf(outputs);

    public override double ExpectedMerit(double[] step) =>
        Schema.ValueOf(At.Outputs) + Vectors.Dot(_gradient, step) + CurvatureAlong(step)
        + PenaltyOf(LinearOutputs(step));

    public override double CorrectedMerit(double[] outputs, double[] linear) =>
        Schema.ValueOf(outputs) + WeightedDeparture(outputs, linear) + PenaltyOf(linear);

    private double PenaltyOf(double[] outputs) =>
        ViolationsOf(outputs).Select((violation, k) => _penalties.Factors[k] * violation).Sum();

    /// <summary>The multiplier that a constraint would have if it alone held the objective back.</summary>
    private double UsualMultiplier(int constraint)
    {
        double objective = _penalties.Norms[^1], own = _penalties.Norms[constraint];
        return (objective > 0 ? objective : 1) / (own > 0 ? own : 1);
    }

    private double PriceOf(int constraint) => _penalties.Price * UsualMultiplier(constraint);

    /// <summary>
    /// Above the multiplier, so that the merit is exact. A penalty that is too high falls over a few iterations.
    /// </summary>
    private double PenaltyFor(double multiplier, int constraint)
    {
        const double keptShare = 0.1;
        double needed = (PenaltyPerMultiplier * Math.Abs(multiplier)) + (IdleShare * UsualMultiplier(constraint));
        double surplus = Math.Max(0, _penalties.Factors[constraint] - needed);
        return Math.Min(PriceOf(constraint), needed + (keptShare * surplus));
    }

    /// <summary>The sum of the distances to the linearized ranges.</summary>
    private double DistanceOf(double[] outputs) =>
        ViolationsOf(outputs).Select((violation, k) => UsualMultiplier(k) * violation).Sum();

    /// <summary>A higher price is taken if it halves the violation that is left, or doubles what is removed.</summary>
    private QpSolution SolveAtSufficientPrice(double radius)
    {
        const double stuckShare = 1e-3, roundOffShare = 1e-6;
        var solution = Solve(At.Outputs, radius);
        double before = DistanceOf(At.Outputs), left = DistanceOf(LinearOutputs(solution.Step));
        while (PaysPrice(solution) && _penalties.Price < GreatestPrice)
        {
            double price = _penalties.Price;
            _penalties.Price *= PriceGrowth;
            var dearer = Solve(At.Outputs, radius);
            double leftThen = DistanceOf(LinearOutputs(dearer.Step));
            if (leftThen >= 0.5 * left && left - leftThen <= Math.Max(before - left, roundOffShare * before))
            {
                _penalties.Price = price;
                break;
            }
            solution = dearer;
            left = leftThen;
        }
        _paysPrice = PaysPrice(solution);
        IsStuck = _paysPrice && before - left < stuckShare * before;
        return solution;
    }

    /// <summary>
    /// The Lagrangian's Hessian says little about moves off the constraints that bind, and often curves down there.
    /// So if the subproblem has several solutions, one that stays on those constraints is preferred.
    /// </summary>
    private QpSolution KeepActiveSet(QpSolution solution, double radius)
    {
        int[] sides = SidesOf(_penalties.Multipliers);
        if (!solution.MayBeOneOfMany || _paysPrice || Keeps(solution)) return solution;
        _heldSides = sides;
        var held = Solve(At.Outputs, radius);
        if (Keeps(held) && !PaysPrice(held)) return held;
        _heldSides = null;
        return solution;

        bool Keeps(QpSolution other) =>
            SidesOf(other.Multipliers).Zip(sides, (now, before) => before == 0 || now == before).All(isKept => isKept);
    }

    /// <summary>The side on which each inequality binds, or 0.</summary>
    private int[] SidesOf(double[] multipliers) => [.. multipliers.Select((multiplier, k) =>
        Ranges[k].IsEquality || !(Math.Abs(multiplier) > IdleShare * UsualMultiplier(k)) ? 0 : Math.Sign(multiplier))];

    /// <summary>Whether a step violates some linearized constraint, whose multiplier is then the price.</summary>
    private bool PaysPrice(QpSolution solution)
    {
        const double nearlyAll = 0.99;
        return solution.Multipliers.Where((multiplier, k) => Math.Abs(multiplier) > nearlyAll * PriceOf(k)).Any();
    }

    /// <summary>Whether the Hessian was built for multipliers that are far from these.</summary>
    private bool HaveMoved(double[] multipliers)
    {
        const double share = 0.3;
        double[] now = [.. multipliers.Select((multiplier, k) => multiplier * _penalties.Norms[k])];
        double[] then = [.. _penalties.Multipliers.Select((multiplier, k) => multiplier * _penalties.Norms[k])];
        double size = Math.Max(Vectors.Norm(now), IdleShare * _penalties.Norms[^1]);
        return Vectors.Norm(Vectors.Subtract(now, then)) > share * size;
    }

    private void UseMultipliers(double[] multipliers)
    {
        Weights = [.. _objectiveWeights, .. multipliers];
        Hessian = _curvature.HessianOf(Weights, At, Scaling);
        if (Schema.Form != ObjectiveForm.Residuals) return;

        // The Gauss-Newton term, 2 J'J.
        for (int row = 0; row < Schema.ObjectiveCount; row++)
            Hessian.Products.Add((At.Row(row).Scaled(Math.Sqrt(2)), 1));
    }
}
