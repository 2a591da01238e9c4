namespace LsgoActors.Algorithms.Auto.Portfolio;

/// <summary>Follows the noise around one block's incumbent from turn to turn.</summary>
internal sealed class NoiseTracker : IStateful
{
    private double _noise;
    private double _magnitude;

    /// <summary>
    /// Measures the incumbent afresh, and returns the noise. A few calls often understate it, so the estimate falls
    /// only gradually, or along with the value.
    /// </summary>
    public double Remeasure(EvaluationGate gate)
    {
        double measured = NoiseMeasurement.ReplaceValueByMean(gate);
        double magnitude = Math.Abs(gate.Value);
        double carried = magnitude < _magnitude ? _noise * (magnitude / _magnitude) : _noise;
        _noise = Math.Max(measured, (carried + measured) / 2);
        _magnitude = magnitude;
        return _noise;
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _noise);
        state.Value(ref _magnitude);
    }
}
