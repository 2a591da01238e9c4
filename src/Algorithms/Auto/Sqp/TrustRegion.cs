using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Auto.Sqp.Qp;

namespace LsgoActors.Algorithms.Auto.Sqp;

internal enum SearchOutcome
{
    /// <summary>The allowance ran out.</summary>
    Cut,

    Improved,

    /// <summary>The model sees no gain that matters.</summary>
    Settled,

    /// <summary>The model promises gains that do not come.</summary>
    Failed,
}

/// <summary>A point that has been evaluated.</summary>
internal sealed record Trial(double[] Point, double[] Outputs);

/// <summary>Finds the next iterate from one model, within a box whose radius follows how well the model foretells.</summary>
internal sealed class TrustRegion : IStateful
{
    private const double FirstRadius = 0.2;
    private const double LeastRadius = 1e-12;
    private const double AcceptedRatio = 0.05, PoorRatio = 0.25, GoodRatio = 0.6;
    private const int MostCorrections = 6;
    private const int MostRejections = 12;

    /// <summary>If a Jacobian takes so many calls, a few more are well spent on making each iterate feasible.</summary>
    private const int CostlyJacobian = 20;

    private double _radius = FirstRadius;
    private int _rejections;
    private double _firstPromise;

    /// <summary>Whether the last search needed a second try, or gained far less than promised.</summary>
    public bool WasPoor { get; private set; }

    /// <summary>Whether the last gain was far from the promise, to either side.</summary>
    public bool WasSurprised { get; private set; }

    /// <summary>Makes room again after the model has been mended.</summary>
    public void Reopen()
    {
        _radius = Math.Max(_radius, 0.1 * FirstRadius);
        _rejections = 0;
    }

    /// <summary>Tries steps until one is accepted, or none is worth trying. Returns the point to move to, if any.</summary>
    public (SearchOutcome Outcome, Trial? Next) Search(IOutputGate gate, Subproblem model, int jacobianCost)
    {
        for (; _rejections < MostRejections && _radius > LeastRadius; _rejections++)
        {
            if (gate.Remaining == 0) return (SearchOutcome.Cut, null);
            double[] step = model.Propose(_radius);
            double merit = model.MeritOf(model.At.Outputs), length = Vectors.MaxNorm(step);
            double promise = merit - model.ExpectedMerit(step), negligible = model.NegligibleGain;
            if (_rejections == 0) _firstPromise = promise;
            if (!(promise > -negligible) && length > 1e-3 * _radius)
            {
                // A model that is not convex has led to a minimum that is worse than staying.
                _radius = length / 3;
                continue;
            }
            bool isLast = promise <= negligible;
            var attempt = Try(gate, model, step, isLast || jacobianCost >= CostlyJacobian);
            if (!isLast && jacobianCost >= 4) attempt = Refine(gate, model, attempt, jacobianCost >= CostlyJacobian);
            (var trial, double gain, promise, length) = (attempt.Trial, attempt.Gain, attempt.Promise, Vectors.MaxNorm(attempt.Step));
            if (isLast && gain <= 10 * negligible) return Settle(model, trial, negligible);
            if (gain > AcceptedRatio * promise) return Accept(trial!, isLast ? 1 : gain / promise, length);
            _radius = length * ShrinkFactor(gain / promise);
        }
        _rejections = 0;
        return (SearchOutcome.Failed, null);
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _radius);
        state.Value(ref _rejections);
        state.Value(ref _firstPromise);
    }

    /// <summary>To the minimum of a parabola through the gain, within limits.</summary>
    private static double ShrinkFactor(double ratio) => double.IsFinite(ratio) ? Math.Clamp(0.5 / (1 - ratio), 0.2, 0.5) : 0.5;

    private static Trial? Evaluate(IOutputGate gate, Subproblem model, double[] step)
    {
        double[] point = model.Scaling.Move(model.At.Point, step);
        double[] outputs = ProbeCalls.Evaluate(gate, [point])[0];
        return double.IsNaN(model.Schema.RankOf(outputs)) ? null : new Trial(point, outputs);
    }

    /// <summary>The lower merit wins. Where the merits cannot be told apart, the rank decides.</summary>
    private static bool IsBetter(Subproblem model, double[] outputs, double[] other)
    {
        const double indistinct = 3;
        double gain = model.MeritOf(other) - model.MeritOf(outputs);
        if (Math.Abs(gain) > indistinct * model.NegligibleGain) return gain > 0;
        return model.Schema.RankOf(outputs) < model.Schema.RankOf(other);
    }

    private Attempt Try(IOutputGate gate, Subproblem model, double[] step, bool seeksFeasible)
    {
        double merit = model.MeritOf(model.At.Outputs), expected = model.ExpectedMerit(step);
        if (Evaluate(gate, model, step) is not { } trial) return new Attempt(step, null, merit - expected, double.NegativeInfinity, 0);
        double excess = model.CorrectedMerit(trial.Outputs, model.LinearOutputs(step)) - expected;
        trial = Correct(gate, model, trial, step, merit - expected, seeksFeasible);
        return new Attempt(step, trial, merit - expected, merit - model.MeritOf(trial.Outputs), excess);
    }

    /// <summary>A call is far cheaper than a Jacobian, so the step's length is worth getting right.</summary>
    private Attempt Refine(IOutputGate gate, Subproblem model, Attempt best, bool seeksFeasible)
    {
        for (int count = 0; count < 3 && best.Trial is not null && gate.Remaining > 0; count++)
        {
            double radius = _radius, curvature = model.CurvatureAlong(best.Step);
            bool isHeld = Vectors.MaxNorm(best.Step) > 0.99 * _radius;
            double factor = Math.Clamp(1 + (best.Excess / curvature), 0.25, 10);
            bool stiffens = curvature > 0 && Math.Abs(best.Excess) > 0.3 * best.Promise && !isHeld;
            if (isHeld && seeksFeasible && best.Gain > 0.7 * best.Promise) { _radius *= 2; stiffens = false; }
            else if (stiffens) model.Stiffen(factor);
            else break;
            var next = Try(gate, model, model.Solve(model.At.Outputs, _radius).Step, seeksFeasible);
            if (next.Gain > best.Gain && next.Promise > 0) { best = next; continue; }
            _radius = radius;
            if (stiffens) model.Stiffen(1 / factor);
            break;
        }
        return best;
    }

    private sealed record Attempt(double[] Step, Trial? Trial, double Promise, double Gain, double Excess);

    /// <summary>Second-order corrections: solves again with the constraints shifted by their error at the trial point.</summary>
    private Trial Correct(IOutputGate gate, Subproblem model, Trial trial, double[] step, double promise, bool seeksFeasible)
    {
        double[] aimed = model.LinearOutputs(step);
        double merit = model.MeritOf(model.At.Outputs);
        seeksFeasible &= model.Schema.IsFeasible(aimed);
        for (int count = 0; count < MostCorrections && gate.Remaining > 0; count++)
        {
            double hoped = model.CorrectedMerit(trial.Outputs, aimed);
            bool isHopeless = hoped > merit + Math.Max(1 * promise, model.NegligibleGain);
            bool pays = model.MeritOf(trial.Outputs) - hoped > Math.Max(0.2 * promise, model.NegligibleGain);
            if (isHopeless || !(pays || (seeksFeasible && !model.Schema.IsFeasible(trial.Outputs)))) break;
            step = model.Solve(Vectors.Subtract(trial.Outputs, model.At.Jacobian.Times(step)), _radius).Step;
            if (Evaluate(gate, model, step) is not { } corrected || !IsBetter(model, corrected.Outputs, trial.Outputs)) break;
            trial = corrected;
        }
        return trial;
    }

    private (SearchOutcome, Trial?) Accept(Trial trial, double ratio, double length)
    {
        WasPoor = _rejections > 0 || ratio < PoorRatio;
        WasSurprised = WasPoor || ratio > 2;
        if (ratio > GoodRatio) _radius = Math.Max(_radius, (ratio > 0.9 && _rejections == 0 ? 2 : 2) * length);
        if (ratio < PoorRatio) _radius = 0.5 * length;
        _rejections = 0;
        return (SearchOutcome.Improved, trial);
    }

    /// <summary>A promise that vanished only with the radius was a false one, unless it was near the noise anyway.</summary>
    private (SearchOutcome, Trial?) Settle(Subproblem model, Trial? trial, double negligible)
    {
        const double nearNoise = 1e3;
        _rejections = 0;
        var outcome = _firstPromise <= nearNoise * negligible ? SearchOutcome.Settled : SearchOutcome.Failed;
        return (outcome, trial is not null && IsBetter(model, trial.Outputs, model.At.Outputs) ? trial : null);
    }
}
