namespace LsgoActors.Algorithms.Auto.Methods;

/// <summary>Follows the noise around one block's incumbent from turn to turn.</summary>
internal sealed class NoiseTracker : IStateful
{
    private double _noise, _magnitude;

    /// <summary>
    /// Measures the incumbent afresh, and returns the noise. A few calls often understate it, so the estimate falls
    /// only gradually, or along with the value.
    /// </summary>
    public double Settle(EvaluationGate gate)
    {
        double measured = NoiseMeasurement.ReplaceValueByMean(gate), magnitude = Math.Abs(gate.Value);
        double carried = magnitude < _magnitude ? _noise * (magnitude / _magnitude) : _noise;
        (_noise, _magnitude) = (Math.Max(measured, (carried + measured) / 2), magnitude);
        return _noise;
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _noise);
        state.Value(ref _magnitude);
    }
}
