using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Auto.Sqp.Curvature;
using LsgoActors.Algorithms.Auto.Sqp.Qp;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Sqp;

/// <summary>
/// Sequential quadratic programming in a trust region, on derivatives by differences. It takes any form of objective
/// and any constraints. Where it cannot reach feasibility, it turns to the greatest violation alone.
/// </summary>
internal sealed class SqpSolver : ILocalSolver
{
    /// <summary>Each poor iteration counts up, and each good one down. At this count the descent has stalled.</summary>
    private const int StallCount = 8;

    private const int MostRestorations = 3;
    private const int MostStartTries = 30;

    private readonly SolverSetup _setup;
    private readonly Linearizer _linearizer;
    private readonly AdditivityTest _additivity = new();
    private readonly CurvatureModel _curvature;
    private VariableScaling? _scaling;
    private Penalties _penalties;
    private TrustRegion _region = new();
    private double[] _point, _outputs = [];

    /// <summary>At the iterate from the stage Structure on, and before that at the one before, if any.</summary>
    private Linearization? _linearization;

    private Stage _stage;
    private SolverStatus _status;
    private bool _isRestoring;
    private double _kinks;
    private int _startTries, _poorCount, _restorations, _stuckCount;

    public SqpSolver(SolverSetup setup)
    {
        _setup = setup;
        _linearizer = new Linearizer(setup);
        _curvature = new CurvatureModel(_additivity);
        _penalties = new Penalties(Schema.Constraints.Length);
        _point = [.. setup.Variables.Select(variable => setup.Space.Start[variable])];
    }

    private enum Stage
    {
        Start,
        Moved,
        Jacobian,
        Structure,
        Search,
    }

    public ReadOnlySpan<double> Point => _point;

    public ReadOnlySpan<double> Outputs => _outputs;

    /// <summary>That of an equality is per unit of raising it, and may be negative.</summary>
    public ReadOnlySpan<double> Multipliers =>
        _penalties.Multipliers.Select((value, k) => Schema.Constraints[k].IsEquality ? value : Math.Abs(value)).ToArray();

    public IReadOnlyList<int[]?>? Dependencies => _linearizer.Estimator.Pattern?.Dependencies;

    private OutputSchema Schema => _setup.Schema;

    private Trial Iterate => new(_point, _outputs);

    public void Start(ReadOnlySpan<double> point, ReadOnlySpan<double> outputs, bool isNearby)
    {
        _point = [.. point];
        _outputs = outputs.IsEmpty || double.IsNaN(Schema.RankOf(outputs)) ? [] : [.. outputs];
        _linearization = null;
        _additivity.DropTrial();
        _region = new TrustRegion();
        _stage = Stage.Start;
        _status = SolverStatus.Progressing;
        _isRestoring = false;
        _kinks = 0;
        _startTries = _poorCount = _restorations = _stuckCount = 0;
        if (isNearby) return;
        _linearizer.Reset();
        _curvature.Clear();
        _penalties = new Penalties(Schema.Constraints.Length);
    }

    public SolverStatus Step(IOutputGate gate)
    {
        if (_status != SolverStatus.Progressing) return _status;
        _scaling ??= new VariableScaling(gate, _setup.Space.Start);
        if (_stage == Stage.Start) EvaluateStart(gate, _scaling);
        if (_stage == Stage.Moved) BeginJacobian(_scaling);
        if (_stage == Stage.Jacobian) MeasureJacobian(gate, _scaling);
        if (_stage == Stage.Structure) FindStructure(gate, _scaling);
        if (_stage == Stage.Search && gate.Remaining > 0) Search(gate, _scaling);
        return _status;
    }

    public void Transfer(StateStream state)
    {
        _linearizer.Transfer(state);
        _additivity.Transfer(state);
        _curvature.Transfer(state);
        _penalties.Transfer(state);
        _region.Transfer(state);
        _point = state.Array(_point);
        _outputs = state.Array(_outputs);
        _linearization = Linearization.Transfer(state, _linearization);
        state.Value(ref _stage);
        state.Value(ref _status);
        state.Value(ref _isRestoring);
        state.Value(ref _startTries);
        state.Value(ref _poorCount);
        state.Value(ref _kinks);
        state.Value(ref _restorations);
        state.Value(ref _stuckCount);
    }

    /// <summary>If the start fails, tries points ever farther from it.</summary>
    private void EvaluateStart(IOutputGate gate, VariableScaling scaling)
    {
        for (; _outputs.Length == 0 && _startTries < MostStartTries; _startTries++)
        {
            if (gate.Remaining == 0) return;
            double reach = (double)_startTries / MostStartTries;
            var (lower, upper) = scaling.RoomAt(_point, reach * reach);
            double[] point = scaling.Move(_point, [.. lower.Zip(upper, _setup.Random.Uniform)]);
            double[] outputs = ProbeCalls.Evaluate(gate, [point])[0];
            if (!double.IsNaN(Schema.RankOf(outputs))) (_point, _outputs) = (point, outputs);
        }
        if (_outputs.Length == 0) _status = SolverStatus.Stalled;
        else _stage = Stage.Moved;
    }

    private void BeginJacobian(VariableScaling scaling)
    {
        var prediction = _linearization is { } last ? _curvature.Predict(last.Jacobian, scaling.Between(last.Point, _point)) : null;
        _linearizer.Begin(Iterate, scaling, prediction);
        _stage = Stage.Jacobian;
    }

    private void MeasureJacobian(IOutputGate gate, VariableScaling scaling)
    {
        if (_linearizer.Continue(gate, Iterate, scaling) is not { } linearization) return;
        if (_additivity.IsDone) _curvature.Update(_linearization, linearization, scaling, _linearizer.Estimator.WasPredicted);
        if (_linearization is { } before && !_isRestoring)
        {
            double[] weights = [.. linearization.ObjectiveWeights(Schema), .. _penalties.Multipliers];
            bool hasKink = KinkTest.Finds(before, linearization, scaling.Between(before.Point, _point), weights);
            _kinks = 0.9 * _kinks + (hasKink ? 1 : 0);
        }
        _linearization = linearization;
        _stage = _additivity.IsDone ? Stage.Search : Stage.Structure;
    }

    private void FindStructure(IOutputGate gate, VariableScaling scaling)
    {
        if (!_additivity.TryFinish(gate, _linearization!, scaling, _linearizer.Estimator.Resolution, _setup.Random)) return;
        _curvature.Update(null, _linearization!, scaling, wasPredicted: false);
        _stage = Stage.Search;
    }

    private void Search(IOutputGate gate, VariableScaling scaling)
    {
        Subproblem model = _isRestoring
            ? new ViolationSubproblem(Schema, _linearization!, scaling, _curvature, gate.Cancellation)
            : new PenaltySubproblem(Schema, _linearization!, scaling, _curvature, _penalties, gate.Cancellation);
        var (outcome, next) = _region.Search(gate, model, _linearizer.Estimator.Cost);
        if (outcome == SearchOutcome.Cut) return;
        if (next is not null)
        {
            (_point, _outputs) = next;
            _stage = Stage.Moved;
        }
        if (outcome == SearchOutcome.Improved) _poorCount = Math.Max(0, _poorCount + (_region.WasPoor ? 1 : -1));
        bool isStuck = model is PenaltySubproblem { RemovedViolationShare: < 1e-3 } && !Schema.IsFeasible(_outputs);
        _stuckCount = isStuck ? _stuckCount + 1 : 0;

        if (_isRestoring && Schema.IsFeasible(_outputs)) SwitchPhase();
        else if (_stuckCount >= 3) SwitchPhase();
        else if (_poorCount >= StallCount || _kinks > 3.5) Conclude(hasSettled: false, mayBeInexact: _linearizer.IsCoarse, model);
        else if (outcome != SearchOutcome.Improved) Conclude(outcome == SearchOutcome.Settled, outcome == SearchOutcome.Failed || _linearizer.IsCoarse || _linearizer.BiasOf(model) > model.NegligibleGain, model);
        else if (_region.WasSurprised && _linearizer.IsNearDifferenceStep(scaling.Between(model.At.Point, _point)) && _linearizer.TryTurnCentral()) { _linearization = null; _region.Reopen(); }
        _linearizer.FitSteps(gate, model);
    }

    /// <summary>Ends the descent, unless better derivatives or a turn to the violation may still help.</summary>
    private void Conclude(bool hasSettled, bool mayBeInexact, Subproblem model)
    {
        if (_linearizer.TryRenewResolution(Iterate) || (mayBeInexact && _linearizer.TryTurnCentral()))
        {
            _region.Reopen();
            _poorCount /= 2;
            _kinks /= 2;
            _linearization = null;
            _stage = Stage.Moved;
        }
        else if (IsFeasibleWithin(model.At.Resolutions)) _status = hasSettled ? SolverStatus.Converged : SolverStatus.Stalled;
        else if (_isRestoring) _status = hasSettled ? SolverStatus.Infeasible : SolverStatus.Stalled;
        else
        {
            // After a stall, one feasible point is all that is still sought.
            if (!hasSettled) _restorations = MostRestorations;
            SwitchPhase();
        }
    }

    private void SwitchPhase()
    {
        _isRestoring = !_isRestoring;
        if (!_isRestoring && ++_restorations >= MostRestorations) _status = SolverStatus.Stalled;
        _region.Reopen();
        _poorCount = _stuckCount = 0;
        _kinks = 0;
    }

    private bool IsFeasibleWithin(double[] resolutions)
    {
        const double resolutionsPerMiss = 3;
        return Enumerable.Range(Schema.ObjectiveCount, Schema.Constraints.Length).All(row =>
        {
            var range = Schema.Constraints[row - Schema.ObjectiveCount];
            double allowed = range.IsEquality ? resolutionsPerMiss * resolutions[row] : 0;
            return range.ViolationOf(_outputs[row]) <= Math.Max(range.Tolerance, allowed);
        });
    }
}
