using LsgoActors.Algorithms.Auto.LineSearches;
using LsgoActors.Algorithms.Auto.QuasiNewton;

namespace LsgoActors.Algorithms.Auto.Methods;

/// <summary>
/// Global line searches along the eigenvectors of the Hessian, for rugged groups. It solves those that are rotations
/// of separable functions, and cannot be expected to help others. One step is a whole round: axes, sweeps, polish.
/// </summary>
internal sealed class EigenAxisSearch : SearchMethod, IBasinExplorer
{
    private const int MostSweeps = 6;
    private const int FailuresBeforeSleep = 3;
    private const int FailuresOnPlateau = 6;
    private const double Displacement = 0.02;
    private const double TieShare = 0.05;

    private static readonly double[] HalfWidths = [0.5, 0.15, 0.04];
    private static readonly Mode[] Modes = [Mode.Displaced, Mode.Flattening, Mode.Displaced, Mode.AtMinimum];

    private readonly int _n;
    private readonly RandomStream _random;
    private readonly LandscapeSurvey _landscape;
    private readonly HessianAxes _finder;
    private readonly GlobalLineSearch _global;
    private readonly LocalLineSearch _local;
    private readonly SweepOrder _order;
    private Bfgs? _polisher;
    private int _modeIndex;
    private int _sweeps;
    private bool _isOnPlateau, _hasEverPaid;

    public EigenAxisSearch(int n, RandomStream random, LandscapeSurvey landscape)
    {
        (_n, _random, _landscape) = (n, random, landscape);
        _finder = new HessianAxes(n);
        _global = new GlobalLineSearch(_finder.Directions, random, mostLanes: 1);
        _local = new LocalLineSearch(_finder.Directions, n, mostLanes: 64);
        _order = new SweepOrder(n, random);
    }

    private enum Mode
    {
        /// <summary>The Hessian of a nearby point, where equal ripples have unequal curvatures.</summary>
        Displaced = 0,

        /// <summary>The Hessian at the minimum, where the axes' slopes cannot mix into it.</summary>
        AtMinimum = 2,

        /// <summary>As <see cref="AtMinimum"/>, and moves to flatter minima that nearly tie.</summary>
        Flattening = 1,
    }

    public int Failures { get; private set; }

    /// <summary>Where it has paid once, a miss is more likely chance, and counts half.</summary>
    int IBasinExplorer.Failures => _hasEverPaid ? Failures / 2 : Failures;

    public double Cost => _n * (_n + 300.0);

    public override double Rate =>
        Math.Max(Spent > 0 ? base.Rate : 0, 1e-3 * _landscape.Amplitude * PortableMath.Pow(0.5, Failures) / Cost);

    private Mode CurrentMode => Modes[_modeIndex];

    public override double LeastShare => 0;

    public override long LeastCost => 3L * _n * _n;

    public bool Suits(LandscapeSurvey landscape) => landscape.IsRugged;

    public override void Step(in TurnEnvironment turn)
    {
        var gate = turn.Gate;
        double[] start = [.. gate.Point];
        double startValue = gate.Value;
        if (_isOnPlateau ? Failures > 0 : IsAsleep && _hasEverPaid && CurrentMode == Mode.Displaced) PullInward(turn);
        FindAxes(turn);
        int jumps = Sweep(turn);
        if (jumps > 0) Polish(turn);

        double gain = startValue - gate.Value;
        bool isKept = gain > 0 || (jumps > 0 && CurrentMode == Mode.Flattening && -gain <= Math.Max(1e-9 * Math.Abs(startValue), turn.Error));
        if (!isKept) gate.MoveTo(start, startValue);
        bool hasGained = gain > 1e-4 * _landscape.Amplitude / _n, hasFlattened = CurrentMode == Mode.Flattening && jumps > _n / 5;
        Judge(hasPaid: jumps > 0 && isKept && (hasGained || hasFlattened), hasGained);
    }

    public override void Disturb(in TurnEnvironment turn, bool hasMoved)
    {
        if (hasMoved || !IsAsleep || _landscape.Amplitude > 1e9 * turn.Error) return;
        (Failures, IsAsleep) = (FailuresBeforeSleep - 1, false);
    }

    public override void Transfer(StateStream state)
    {
        base.Transfer(state);
        _finder.Transfer(state);
        _global.Transfer(state);
        _local.Transfer(state);
        _order.Transfer(state);
        Failures = state.Pass(Failures);
        state.Value(ref _modeIndex);
        state.Value(ref _sweeps);
        state.Value(ref _isOnPlateau);
        state.Value(ref _hasEverPaid);
    }

    /// <summary>
    /// A round that only flattens shows a plateau, where the search is worth more tries before it sleeps.
    /// </summary>
    private void Judge(bool hasPaid, bool hasGained)
    {
        if (hasPaid) (_isOnPlateau, _hasEverPaid) = (!hasGained, true);
        if (Failures >= FailuresOnPlateau) _isOnPlateau = false;
        if (!hasPaid && !_isOnPlateau) _modeIndex = (_modeIndex + 1) % Modes.Length;
        Failures = hasPaid ? 0 : Failures + 1;
        IsAsleep = Failures >= FailuresBeforeSleep && !_isOnPlateau;
    }

    /// <summary>
    /// Walls block the axes, and long neutral moves drive the point into them. So it tries again from further inside.
    /// </summary>
    private void PullInward(in TurnEnvironment turn)
    {
        var gate = turn.Gate;
        double share = _random.Uniform(0.2, 0.6);
        double[] point = [.. Enumerable.Range(0, _n).Select(i => gate.Point[i] + (share * (gate.Box.Centre(i) - gate.Point[i])))];
        if (gate.TryMoveTo(point)) Polish(turn);
    }

    private void FindAxes(in TurnEnvironment turn)
    {
        // Midway, on a log scale, between the round-off and the depth of one ripple.
        double rise = 3 * Math.Sqrt(Math.Max(turn.Error, PortableMath.Epsilon * _landscape.Amplitude)) * Math.Sqrt(_landscape.Amplitude / _n);
        if (rise == 0) return;
        var gate = turn.Gate;
        var hessian = CurrentMode == Mode.Displaced ? MeasureNearby(gate, rise).InnerHessian(MeasureNearby(gate, rise)) : _finder.Measure(gate, rise).Hessian;
        if (!gate.IsSpent) _finder.Turn(hessian);
    }

    private GradientAndHessian MeasureNearby(EvaluationGate gate, double rise)
    {
        double[] incumbent = [.. gate.Point], point = [.. gate.Point];
        double value = gate.Value;
        for (int i = 0; i < _n; i++)
        {
            double reach = Displacement * gate.Box.Range[i];
            point[i] = Math.Clamp(point[i] + (reach * _random.Normal()), gate.Box.Lower[i] + reach, gate.Box.Upper[i] - reach);
        }
        gate.TryMoveTo(point);
        var derivatives = _finder.Measure(gate, rise);
        gate.MoveTo(incumbent, value);
        return derivatives;
    }

    private int Sweep(in TurnEnvironment turn)
    {
        var gate = turn.Gate;
        int jumps = 0;
        double recentGain = 0;
        for (int sweep = 0, fruitless = 0; sweep < MostSweeps && fruitless < 2 && !gate.IsSpent; sweep++)
        {
            int before = jumps;
            double halfWidth = HalfWidths[_sweeps++ % HalfWidths.Length];
            do
            {
                var scan = new GridScanOptions(halfWidth, CurrentMode == Mode.Flattening ? TieShare : 0, LeastGain: 0.01 * recentGain);
                jumps += _global.Search(gate, _order.Take(_global.Lanes), scan, turn.Resolution);
                recentGain = Math.Max(recentGain * (1 - (2.0 / (_n + 2))), _global.GreatestGain);
            }
            while (!_order.IsAtStart);
            fruitless = jumps > before ? 0 : fruitless + 1;
            if (jumps > before) SettleAlongAxes(turn, 2);
        }
        return jumps;
    }

    private void SettleAlongAxes(in TurnEnvironment turn, int mostSweeps)
    {
        for (int axis = 0; axis < _n; axis++) _local.Steps[axis] = Math.Min(LocalLineSearch.LongestStep, 30 * _finder.StepAlong(axis));
        double gain = double.PositiveInfinity;
        for (int sweep = 0; sweep < mostSweeps && gain > 4 * turn.Error; sweep++)
        {
            double before = turn.Gate.Value;
            do _local.Search(turn.Gate, _order.Take(_local.Lanes), turn.Resolution);
            while (!_order.IsAtStart);
            gain = before - turn.Gate.Value;
        }
    }

    private void Polish(in TurnEnvironment turn)
    {
        SettleAlongAxes(turn, 6);
        var bfgs = _polisher = _polisher?.Restarted() ?? new Bfgs(_n);
        for (int iteration = 0; iteration < bfgs.AmpleIterations && !bfgs.HasStalled && !turn.Gate.IsSpent; iteration++) bfgs.Iterate(turn.Gate, turn.Resolution);
    }
}
