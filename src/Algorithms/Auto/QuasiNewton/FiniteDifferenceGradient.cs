using System.Runtime.CompilerServices;

namespace LsgoActors.Algorithms.Auto.QuasiNewton;

/// <summary>
/// Slopes by finite differences, per unit of each variable's range, as one batch. Each variable's step follows its
/// own curvature, so that badly scaled problems need no setting.
/// </summary>
internal sealed class FiniteDifferenceGradient(int n) : IStateful
{
    private const double ShortestFirstStep = 1e-4;
    private const int MostRetries = 4;
    private const double LongestStep = 0.1;

    private readonly int[] _variables = new int[2 * n];
    private readonly double[] _coordinates = new double[2 * n];
    private readonly double[] _values = new double[2 * n];
    private bool _hasCurvatures;

    public double[] Slopes { get; } = new double[n];

    /// <summary>The length of each difference.</summary>
    public double[] Steps { get; } = new double[n];

    /// <summary>
    /// Second derivatives from the last central differences; where one was lost in round-off, an upper estimate.
    /// </summary>
    public double[] Curvatures { get; } = new double[n];

    /// <summary>Variables whose way downhill is barred by a bound or by points that fail.</summary>
    public bool[] IsBlocked { get; } = new bool[n];

    /// <summary>Whether the objective failed at some of the last points.</summary>
    public bool HasFailures { get; private set; }

    /// <summary>Takes the slopes at the gate's incumbent.</summary>
    /// <param name="gate">The gate.</param>
    /// <param name="isCentral">
    /// Two points for each variable, which also renews the curvatures; else one, corrected by the known curvature.
    /// </param>
    /// <param name="error">The uncertainty of one value.</param>
    /// <param name="signal">The change in value that the curvature should make over one step.</param>
    public void Measure(EvaluationGate gate, bool isCentral, double error, double signal)
    {
        isCentral |= !_hasCurvatures;
        double firstStep = Math.Clamp(Math.Sqrt(signal / Math.Abs(gate.Value)), ShortestFirstStep, LongestStep);
        if (double.IsNaN(firstStep)) firstStep = ShortestFirstStep;
        for (int i = 0; i < n; i++)
        {
            double wanted = _hasCurvatures ? Math.Sqrt(signal / Math.Abs(Curvatures[i])) : firstStep;
            PlaceProbes(gate, i, wanted, isCentral);
        }
        var values = _values.AsSpan(0, isCentral ? 2 * n : n);
        gate.EvaluateMoves(1, _variables, _coordinates, values);
        for (int retry = 0; retry < MostRetries && values.Contains(double.PositiveInfinity); retry++)
            RetryFailures(gate, values.Length);
        if (gate.WasCut) return;
        for (int i = 0; i < n; i++) Read(gate, i, isCentral, error);
        _hasCurvatures = true;
        HasFailures = values.Contains(double.PositiveInfinity);
    }

    public void Forget()
    {
        _hasCurvatures = false;
        HasFailures = false;
        Array.Clear(Curvatures);
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _hasCurvatures);
        state.Fixed<double>(Curvatures);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PlaceProbes(EvaluationGate gate, int i, double wantedStep, bool isCentral)
    {
        var box = gate.Box;
        double x = gate.Point[i];
        double shortest = Math.Max(4 * PortableMath.Epsilon * Math.Abs(x), 1e-100 * box.Range[i]);
        double step = Math.Max((wantedStep < LongestStep ? wantedStep : LongestStep) * box.Range[i], shortest);
        Steps[i] = step / box.Range[i];
        if (x + step > box.Upper[i]) step = -step;
        int first = isCentral ? 2 * i : i;
        _variables[first] = i;
        _coordinates[first] = x + step;
        if (!isCentral) return;
        bool fitsOtherSide = x - step >= box.Lower[i] && x - step <= box.Upper[i];
        _variables[first + 1] = i;
        _coordinates[first + 1] = fitsOtherSide ? x - step : x + (2 * step);
    }

    /// <summary>
    /// A simulator may fail at scattered points, so a failed difference is tried again a little shorter.
    /// </summary>
    private void RetryFailures(EvaluationGate gate, int count)
    {
        int[] failed = [.. Enumerable.Range(0, count).Where(k => double.IsInfinity(_values[k]))];
        int[] variables = [.. failed.Select(k => _variables[k])];
        double Shortened(int k) => _coordinates[k] + (0.3 * (gate.Point[_variables[k]] - _coordinates[k]));
        double[] coordinates = [.. failed.Select(Shortened)];
        double[] values = new double[failed.Length];
        gate.EvaluateMoves(1, variables, coordinates, values);
        foreach (var (index, k) in failed.Index()) (_coordinates[k], _values[k]) = (coordinates[index], values[index]);
    }

    private void Read(EvaluationGate gate, int i, bool isCentral, double error)
    {
        var (a, riseA) = Probe(gate, i, isCentral ? 2 * i : i);
        var (b, riseB) = isCentral ? Probe(gate, i, (2 * i) + 1) : (0, double.NaN);
        double slopeA = riseA / a;
        double slopeB = riseB / b;
        double slope;
        double barred = 0;
        if (double.IsFinite(slopeA) && double.IsFinite(slopeB) && a != b)
        {
            double curvature = 2 * (slopeA - slopeB) / (a - b);
            double floor = 8 * error / (a * a);
            slope = slopeA - (curvature * a / 2);
            Curvatures[i] = Math.Abs(curvature) > floor ? curvature : floor;
        }
        else
        {
            if (double.IsInfinity(riseA))
            {
                barred = a;
                (a, slopeA) = (b, slopeB);
            }
            else if (double.IsInfinity(riseB))
            {
                barred = b;
            }
            slope = slopeA - (Curvatures[i] * a / 2);
            // A step that reaches where the objective fails is shortened.
            if (barred != 0) Curvatures[i] = Math.Max(4 * Math.Abs(Curvatures[i]), error / (barred * barred));
        }
        if (!double.IsFinite(Curvatures[i])) Curvatures[i] = 0;
        Slopes[i] = double.IsFinite(slope) ? slope : 0;
        double x = gate.Point[i];
        bool pushesWall = slope > 0 ? x <= gate.Box.Lower[i] : x >= gate.Box.Upper[i];
        IsBlocked[i] = !double.IsFinite(slope) || slope * barred < 0 || pushesWall;
    }

    private (double Offset, double Rise) Probe(EvaluationGate gate, int i, int index) =>
        ((_coordinates[index] - gate.Point[i]) / gate.Box.Range[i], _values[index] - gate.Value);
}
