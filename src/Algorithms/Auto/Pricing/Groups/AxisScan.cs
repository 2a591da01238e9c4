using LsgoActors.Algorithms.Auto.EigenAxes;
using LsgoActors.Algorithms.Auto.LineSearches;

namespace LsgoActors.Algorithms.Auto.Pricing.Groups;

/// <summary>
/// Global line searches along the eigenvectors of a Hessian, one axis a step. Each scan of all axes that finds no
/// better basin among ripples makes the next one wait longer.
/// </summary>
internal sealed class AxisScan : IStateful
{
    public const int MostVariables = 64;

    /// <summary>Away from a minimum equal ripples have unequal curvatures, which sets their axes apart.</summary>
    private const double Displacement = 0.03;

    /// <summary>
    /// As shares of the usual difference of costs: a difference's second-order effect, and a real gain.
    /// </summary>
    private const double Rise = 1e-5;
    private const double LeastGain = 1e-4;
    private const double RiseInErrors = 100;

    /// <summary>The evaluations per variable that other methods get after a scan that paid.</summary>
    private const double LeastWait = 20;
    private const double WaitGrowth = 3;
    private const int CostOfLine = 50;

    private static readonly double[] HalfWidths = [0.4, 0.15];

    private readonly int _dimension;
    private readonly RandomStream _random;
    private readonly HessianAxes _axes;
    private readonly GlobalLineSearch _lineSearch;
    private int _steps;
    private bool _hasPaid;
    private double _wait = LeastWait, _waitLeft;

    public AxisScan(int dimension, RandomStream random)
    {
        _dimension = dimension;
        _random = random;
        _axes = new HessianAxes(dimension);
        _lineSearch = new GlobalLineSearch(_axes.Directions, random, 1);
    }

    /// <summary>A scan begins by finding the axes.</summary>
    public bool NeedsAxes => _steps % (_dimension + 1) == 0;

    private int CostOfAxes => (_dimension * (_dimension + 5)) + 1;

    public bool IsDue(long allowance) => _waitLeft <= 0 && allowance >= (NeedsAxes ? CostOfAxes : CostOfLine);

    /// <summary>Notes the evaluations of other methods.</summary>
    public void Wait(long evaluations) => _waitLeft -= evaluations;

    public void Step(EvaluationGate gate, in ValueResolution resolution, double costSpread)
    {
        var (scan, step) = Math.DivRem(_steps++, _dimension + 1);
        if (step == 0)
        {
            FindAxes(gate, Math.Max(Rise * costSpread, RiseInErrors * resolution.At(gate.Value)));
            return;
        }
        double before = gate.Value;
        _lineSearch.Search(gate, [step - 1], new GridScanOptions(HalfWidths[scan % HalfWidths.Length]), resolution);
        _hasPaid |= _lineSearch.OtherMinima > 0 && before - gate.Value > LeastGain * costSpread;
        if (!NeedsAxes) return;
        _wait = _hasPaid ? LeastWait : WaitGrowth * _wait;
        _waitLeft = _wait * _dimension;
        _hasPaid = false;
    }

    public void Transfer(StateStream state)
    {
        _axes.Transfer(state);
        _lineSearch.Transfer(state);
        state.Value(ref _steps);
        state.Value(ref _hasPaid);
        state.Value(ref _wait);
        state.Value(ref _waitLeft);
    }

    /// <summary>Leaves the gate's incumbent as it was.</summary>
    private void FindAxes(EvaluationGate gate, double rise)
    {
        double[] incumbent = [.. gate.Point], nearby = [.. gate.Point];
        double value = gate.Value;
        for (int i = 0; i < _dimension; i++)
        {
            double reach = Displacement * gate.Box.Range[i];
            double moved = nearby[i] + (reach * _random.Normal());
            nearby[i] = Math.Clamp(moved, gate.Box.Lower[i] + reach, gate.Box.Upper[i] - reach);
        }
        if (gate.TryMoveTo(nearby)) _axes.Rotate(_axes.Measure(gate, rise).Hessian);
        gate.MoveTo(incumbent, value);
    }
}
