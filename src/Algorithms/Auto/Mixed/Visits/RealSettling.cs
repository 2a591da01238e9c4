using LsgoActors.Algorithms.Auto.LeastSquares;
using LsgoActors.Algorithms.Auto.Sqp;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Mixed.Visits;

/// <summary>
/// Minimizes over the reals for one assignment, with a local solver that keeps its model from one to the next. It gives
/// up where the best point is out of reach. As a method of its own, it settles the best point after that has changed.
/// </summary>
internal sealed class RealSettling : IMixedMethod
{
    private const int FewestIterations = 4;
    private const int MostIterations = 200;
    private const int MostIterationsBehind = 30;
    private const int MostSetbacks = 2;

    /// <summary>An iteration is a setback if so many like it would still not reach the best point.</summary>
    private const double IterationsOfHope = 5;

    private readonly BlockSpace _space;
    private readonly SearchBox _box;
    private readonly ILocalSolver _solver;
    private double[] _start = [];
    private bool _hasStarted, _isLeading, _isModelSound;
    private int _iterations, _setbacks;
    private Score _last, _settled = Score.Failed;

    public RealSettling(SolverSetup setup, BlockSpace space)
    {
        _space = space;
        var own = setup with { Variables = [.. space.Reals.Select(j => setup.Variables[j])] };
        _box = new SearchBox(setup.Space.Bounds, own.Variables);
        bool isLeastSquares = setup.Schema is { Form: ObjectiveForm.Residuals, Constraints.IsEmpty: true };
        _solver = isLeastSquares ? new LeastSquaresSolver(own) : new SqpSolver(own);
    }

    public bool IsBusy => _start.Length > 0;

    public double CostOfSpell(SearchStep step) =>
        step.Incumbent.Score == _settled || step.Incumbent.Score.IsFailed
            ? double.PositiveInfinity
            : FewestIterations * _space.Reals.Length;

    /// <param name="point">In all variables of the block.</param>
    /// <param name="isThorough">Whether to go on even if the best point seems out of reach.</param>
    public void Begin(double[] point, bool isThorough)
    {
        _start = point;
        _isLeading = isThorough;
        _hasStarted = false;
        _iterations = _setbacks = 0;
    }

    /// <summary>The solver keeps its own place when the allowance ends.</summary>
    public bool Advance(SearchStep step)
    {
        if (!IsBusy) Begin(step.Incumbent.Point, isThorough: true);
        var gate = new RealsGate(step, _box, _start);
        var iterate = step.Evaluate(_hasStarted ? gate.Widen(_solver.Point) : _start);
        if (step.IsCut) return false;
        bool pricesHaveChanged = !iterate.Score.IsFailed && !_solver.Outputs.SequenceEqual(iterate.Outputs);
        if (!_hasStarted || pricesHaveChanged)
        {
            _solver.Start([.. _space.Reals.Select(j => iterate.Point[j])], iterate.Outputs, _isModelSound);
            _last = iterate.Score;
            _hasStarted = _isModelSound = true;
        }
        var status = _solver.Step(gate);
        _isLeading |= step.Best.Score.Beats(step.Incumbent.Score);
        if (status == SolverStatus.Progressing && (gate.Remaining == 0 || IsWorthGoingOn(step))) return false;
        _isModelSound = status is SolverStatus.Progressing or SolverStatus.Converged;
        if (_isLeading) _settled = step.Best.Score;
        _start = [];
        return true;
    }

    public void Transfer(StateStream state)
    {
        _solver.Transfer(state);
        _start = state.Array(_start);
        state.Value(ref _hasStarted);
        state.Value(ref _isLeading);
        state.Value(ref _isModelSound);
        state.Value(ref _iterations);
        state.Value(ref _setbacks);
        state.Value(ref _last);
        state.Value(ref _settled);
    }

    private static bool IsOutOfReach(double before, double now, double goal) =>
        now - goal > IterationsOfHope * Math.Abs(before - now);

    private bool IsWorthGoingOn(SearchStep step)
    {
        _iterations++;
        if (_isLeading || _solver.Outputs.IsEmpty) return _iterations < MostIterations;
        Score score = step.Scales.ScoreOf(_solver.Outputs), best = step.Best.Score;
        bool staysCostly = best.IsFeasible && IsOutOfReach(_last.Value, score.Value, best.Value);
        bool staysInfeasible = IsOutOfReach(_last.Violation, score.Violation, best.Violation);
        if (score != _last) _setbacks = staysCostly || staysInfeasible ? _setbacks + 1 : 0;
        _last = score;
        return _setbacks < MostSetbacks && _iterations < MostIterationsBehind;
    }
}
