using LsgoActors.Algorithms.Auto.Jacobians;
using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>
/// Minimizes a sum of squared residuals within bounds, by the method of Levenberg (1944) and Marquardt (1963).
/// A measured Jacobian is kept up by secant updates for as long as single calls gain faster than a new one would.
/// Only a freshly measured one can end a descent. Where forward differences fail, central ones get a try.
/// </summary>
internal sealed class LeastSquaresSolver(SolverSetup setup) : ILocalSolver
{
    /// <summary>A gain below this share of the value is not worth a call.</summary>
    private static double LeastGainShare => 1e-10;

    private readonly ResidualDifferences _differences = new(setup);
    private readonly JacobianCycle _cycle = new();
    private ResidualModel _model = new();
    private double[] _point = [.. setup.Variables.Select(variable => setup.Space.Start[variable])];
    private double[] _residuals = [];
    private double[] _bent = [];
    private double[] _values = [];
    private TrustRegion _region = TrustRegion.First, _regionAtSuccess = TrustRegion.First;
    private SolverStatus _status;
    private bool _needsJacobian = true, _isCentral, _wasRejected;
    private int _failedStarts, _secondLooks;

    public ReadOnlySpan<double> Point => _point;

    public ReadOnlySpan<double> Outputs => _residuals;

    public ReadOnlySpan<double> Multipliers => [];

    public IReadOnlyList<int[]?>? Dependencies => _differences.Pattern?.Dependencies;

    private double Value => setup.Schema.ValueOf(_residuals);

    public void Start(ReadOnlySpan<double> point, ReadOnlySpan<double> outputs, bool isNearby)
    {
        _point = [.. point];
        _residuals = !outputs.IsEmpty && double.IsFinite(setup.Schema.ValueOf(outputs)) ? [.. outputs] : [];
        _differences.Cancel();
        if (!isNearby) _model = new ResidualModel();
        _needsJacobian = !_model.IsKnown;
        _region = _regionAtSuccess = TrustRegion.First;
        _status = SolverStatus.Progressing;
        _isCentral = _wasRejected = false;
        _failedStarts = _secondLooks = 0;
        _bent = [];
        _values = [];
        if (_residuals.Length > 0) _cycle.Begin(Value, _differences.Cost, isFresh: false);
    }

    public SolverStatus Step(IOutputGate gate)
    {
        if (_status != SolverStatus.Progressing || gate.Remaining == 0) return _status;
        if (_residuals.Length == 0) EvaluateStart(gate);
        else if (Value == 0) _status = SolverStatus.Converged;
        else if (_needsJacobian) MeasureJacobian(gate);
        else TryStep(gate);
        return _status;
    }

    public void Transfer(StateStream state)
    {
        _differences.Transfer(state);
        _cycle.Transfer(state);
        _model.Transfer(state);
        _point = state.Array(_point);
        _residuals = state.Array(_residuals);
        _bent = state.Array(_bent);
        _values = state.Array(_values);
        state.Value(ref _region);
        state.Value(ref _regionAtSuccess);
        state.Value(ref _status);
        state.Value(ref _needsJacobian);
        state.Value(ref _isCentral);
        state.Value(ref _wasRejected);
        state.Value(ref _failedStarts);
        state.Value(ref _ratio);
        state.Value(ref _secondLooks);
    }

    private void EvaluateStart(IOutputGate gate)
    {
        double[] point = [.. _point];
        if (_failedStarts > 0)
        {
            double share = Math.ScaleB(1, 2 * (_failedStarts - 8));
            point = ProbeCalls.Along(point, ProbeCalls.RandomSteps(gate.Box, point, _differences.LengthsAt(gate, point), share, setup.Random));
        }
        gate.Box.Clamp(point);
        double[] residuals = ProbeCalls.Evaluate(gate, [point])[0];
        if (double.IsFinite(setup.Schema.ValueOf(residuals)))
        {
            (_point, _residuals) = (point, residuals);
            _cycle.Begin(Value, _differences.Cost, isFresh: false);
        }
        else if (++_failedStarts > 8) _status = SolverStatus.Stalled;
    }

    private void MeasureJacobian(IOutputGate gate)
    {
        if (_differences.Measure(gate, _point, _residuals, _model, _isCentral) is not { } jacobian) return;
        _model.Adopt(jacobian, _differences.LengthsAt(gate, _point));
        _cycle.Begin(Value, (_isCentral ? 2 : 1) * _differences.Cost, isFresh: true);
        _region = _regionAtSuccess;
        _needsJacobian = _wasRejected = false;
        _bent = [];
        _values = [.. _values.TakeLast(9), Value];
    }

    private void TryStep(IOutputGate gate)
    {
        double value = Value;
        double[] resolutions = _differences.ResolutionsAt(_point, _residuals, _model);
        double noise = Math.Sqrt(_residuals.Zip(resolutions, (r, e) => 4 * r * r * e * e).Sum()) + resolutions.Sum(e => e * e);
        double leastGain = Math.Max(LeastGainShare * value, 0.5 * noise);
        var finder = new StepFinder(_model, _point, gate);
        var step = finder.Within(_region.Radius, _region.Damping, _residuals);
        if (!(step.Gain > leastGain) && !_wasRejected)
        {
            for (double damping = step.Damping; !(step.Gain > 4 * leastGain) && damping > 1e-14;)
            {
                damping *= 0.01;
                step = finder.Within(_cycle.IsFresh ? double.PositiveInfinity : _region.Radius, damping, _residuals);
            }
        }
        double[] magnitudes = _differences.LengthsAt(gate, _point);
        bool isTiny = step.Move.Select((move, j) => Math.Abs(move) <= 1e-16 * magnitudes[j]).All(b => b);
        if (!(step.Gain > leastGain) || isTiny)
        {
            bool isStationary = isTiny || !_wasRejected || finder.With(1, _residuals).Gain <= Math.Max(100 * leastGain, 1e-7 * value);
            if (value <= noise && noise < 1e-24 * _model.LengthOf(_point) * _model.LengthOf(_point)) _status = SolverStatus.Converged;
            else if (!_cycle.IsFresh) EndCycle(leastGain);
            else if (_secondLooks < 3 && !_differences.WereStepsFit(gate, _point, _residuals, _model, _isCentral)) LookAgain();
            else if (!_isCentral && (!isStationary || noise > 1e-8 * value) && !isTiny)
            {
                _isCentral = true;
                LookAgain();
            }
            else _status = isStationary ? SolverStatus.Converged : SolverStatus.Stalled;
            return;
        }

        var tried = step;
        bool isCorrection = false;
        if (_bent.Length > 0)
        {
            var corrected = finder.With(step.Damping, _bent);
            double expected = value - setup.Schema.ValueOf(corrected.Residuals);
            double distance = _model.LengthOf(ProbeCalls.Along(corrected.Move, step.Move, -1));
            if (expected > 0.5 * step.Gain && distance < 0.5 * step.Length)
            {
                tried = corrected;
                isCorrection = true;
            }
            else
            {
                _region = RegionAfterRejection(step);
                _bent = [];
                return;
            }
        }
        double[] trial = ProbeCalls.Along(_point, tried.Move);
        for (int j = 0; j < trial.Length; j++)
        {
            if (tried.Move[j] == gate.Box.Lower[j] - _point[j]) trial[j] = gate.Box.Lower[j];
            if (tried.Move[j] == gate.Box.Upper[j] - _point[j]) trial[j] = gate.Box.Upper[j];
        }
        gate.Box.Clamp(trial);
        double[] residuals = ProbeCalls.Evaluate(gate, [trial])[0];
        double after = setup.Schema.ValueOf(residuals), ratio = (value - after) / step.Gain;
        double[] misfits = ProbeCalls.Along(residuals, ProbeCalls.Along(_residuals, _model.Jacobian.Times(tried.Move)), -1);
        bool isBetter = after < value, wasFresh = _cycle.IsFresh;
        _bent = [];
        if (!isBetter && !isCorrection && double.IsFinite(after) && wasFresh)
        {
            _bent = ProbeCalls.Along(_residuals, misfits);
            _ratio = ratio;
            return;
        }
        _region = _region.After(step, ratio);
        _wasRejected = !isBetter;
        if (isBetter || (!wasFresh && after < 4 * value))
            _model.Update(tried.Move, misfits, resolutions, wasFresh ? 1 : 1);
        if (isBetter)
        {
            (_point, _residuals) = (trial, residuals);
            if (wasFresh || ratio > 0.25) _regionAtSuccess = _region;
        }
        _cycle.Record(value, Value, ratio);
        if (_cycle.IsOver) EndCycle(leastGain);

        TrustRegion RegionAfterRejection(DampedStep s)
        {
            _wasRejected = true;
            _cycle.Record(value, value, _ratio);
            if (_cycle.IsOver) EndCycle(leastGain);
            return _region.After(s, _ratio);
        }
    }
    private double _ratio;

    private void LookAgain()
    {
        _secondLooks++;
        _regionAtSuccess = _regionAtSuccess with { Radius = double.PositiveInfinity };
        _needsJacobian = true;
    }

    private void EndCycle(double leastGain)
    {
        _needsJacobian = true;
        if (_values.Length == 10 && _values[0] - Value < Math.Max(1e-6 * Value, 10 * leastGain)) _status = SolverStatus.Stalled;
    }
}
