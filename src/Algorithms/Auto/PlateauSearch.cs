using LsgoActors.Algorithms.Rounds;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Auto;

/// <summary>
/// Leads a run off a flat region, such as a constant penalty where a model does not work. There no slope, line or
/// probe tells anything, so most evaluations go to random points: all over the box, and at all distances from the
/// context.
/// </summary>
internal sealed class PlateauSearch(long seed) : IStateful
{
    private const int BatchSize = 16;
    private const long FirstSamples = 256;
    private const long SamplesPerOtherEvaluation = 3;

    /// <summary>Leaves room for checkpoints.</summary>
    private const long MostSamplesAtOnce = 4096;

    /// <summary>So many different values show a real landscape, of which the plateau is the best part yet.</summary>
    private const int MostLevels = 16;

    /// <summary>In ranges: far enough to change a value that is printed with few digits.</summary>
    private const double NearDeviation = 0.01;

    private readonly RandomStream _random = new(seed, "plateau");
    private readonly List<double> _levels = [];
    private double _value = double.NaN;
    private long _samples;

    /// <summary>Whether the context was on a plateau when that was last tested.</summary>
    public bool IsOnPlateau => !double.IsNaN(_value);

    private bool HasSeenLandscape => _levels.Count == MostLevels;

    /// <summary>Tests with one evaluation whether the gate's incumbent lies on a plateau.</summary>
    public void Test(EvaluationGate gate)
    {
        double[] near = new double[gate.Dimension];
        DrawNear(gate, NearDeviation, near);
        _value = gate.Evaluate(near) == gate.Value ? gate.Value : double.NaN;
    }

    /// <summary>
    /// Samples until the incumbent is off the plateau, or the search has had its share of the evaluations.
    /// </summary>
    /// <param name="gate">Open at the context.</param>
    /// <param name="evaluations">The run's count before this.</param>
    public void Search(EvaluationGate gate, long evaluations)
    {
        long share = FirstSamples + (SamplesPerOtherEvaluation * (evaluations - _samples));
        long end = Math.Min(share, _samples + MostSamplesAtOnce);
        while (IsOnPlateau && !gate.IsSpent)
        {
            if (gate.Value != _value) Test(gate);
            else if (_samples < end && !HasSeenLandscape) Sample(gate);
            else return;
        }
    }

    /// <summary>Null unless the run is still on a plateau, and has seen little else.</summary>
    public string? Warning(double bestValue, double sign)
    {
        if (bestValue != _value || HasSeenLandscape) return null;
        string value = Text.Exact(sign * _value);
        return $"The best point lies on a plateau: points around it also gave {value}, and none all over "
            + $"the box was better. {RunWarnings.PlateauRemedy}";
    }

    public void Transfer(StateStream state)
    {
        _random.Transfer(state);
        state.List(_levels);
        state.Value(ref _value);
        state.Value(ref _samples);
    }

    private void Sample(EvaluationGate gate)
    {
        double[] points = new double[BatchSize * gate.Dimension];
        double[] values = new double[BatchSize];
        for (int k = 0; k < BatchSize; k++)
        {
            var point = points.AsSpan(k * gate.Dimension, gate.Dimension);
            if (k % 4 == 0) DrawNear(gate, NearDeviation * PortableMath.Pow(30, _random.Uniform()), point);
            else DrawAnywhere(gate.Box, onLogScale: k % 4 == 1, point);
        }
        gate.Evaluate(points, values);
        gate.MoveToBest();
        _samples += BatchSize;
        foreach (double value in values)
        {
            if (double.IsFinite(value) && !HasSeenLandscape && !_levels.Contains(value)) _levels.Add(value);
        }
    }

    private void DrawNear(EvaluationGate gate, double deviation, Span<double> point)
    {
        _random.FillNormal(point);
        for (int i = 0; i < point.Length; i++) point[i] = gate.Point[i] + (deviation * point[i] * gate.Box.Range[i]);
        gate.Box.Mirror(point);
    }

    private void DrawAnywhere(SearchBox box, bool onLogScale, Span<double> point)
    {
        for (int i = 0; i < point.Length; i++)
        {
            double lower = box.Lower[i], upper = box.Upper[i];
            point[i] = onLogScale && LogScale.ForWideBounds(lower, upper) is { } scale
                ? scale.FromLog(_random.Uniform(scale.ToLog(lower), scale.ToLog(upper)))
                : _random.Uniform(lower, upper);
        }
    }
}
