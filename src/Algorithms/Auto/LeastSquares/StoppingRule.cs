namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>Tells which gains in a sum of squares are still worth calls.</summary>
internal sealed class StoppingRule : IStateful
{
    /// <summary>A gain is not worth a call below this share of the value, nor below this share of its error.</summary>
    private const double LeastShareOfValue = 1e-10, LeastShareOfError = 0.5;

    /// <summary>With an error above this share of the value, forward differences limit the result.</summary>
    private const double NoisyShare = 1e-8;

    /// <summary>A gradient vanishes if a step along it promises under so many least gains.</summary>
    private const double LeastGainsPerGradient = 1e3;

    /// <summary>A descent creeps if so many Jacobians together gained less than this share of the value.</summary>
    private const int CreepJacobians = 10;

    private const double CreepShare = 1e-6;

    private double[] _valuesAtJacobians = [];
    private double _value, _error;

    public double LeastGain => Math.Max(LeastShareOfValue * _value, LeastShareOfError * _error);

    public bool IsNoisy => _error > NoisyShare * _value;

    /// <summary>Whether a move is lost in the round-off of the variables' lengths.</summary>
    public static bool IsTiny(double[] move, double[] lengths) =>
        move.Zip(lengths).All(pair => Math.Abs(pair.First) <= 0.5 * PortableMath.Epsilon * pair.Second);

    /// <summary>Takes the residuals of the present point, and the error to expect in each.</summary>
    public void MoveTo(double[] residuals, double[] resolutions)
    {
        double[] products = [.. residuals.Zip(resolutions, (residual, resolution) => 2 * residual * resolution)];
        _value = VectorKernels.Dot(residuals, residuals);
        _error = Math.Sqrt(VectorKernels.Dot(products, products)) + VectorKernels.Dot(resolutions, resolutions);
    }

    /// <summary>With as much damping as the model has curvature, a step goes about along the gradient.</summary>
    public bool IsStationary(StepFinder finder, double[] residuals) =>
        finder.With(damping: 1, residuals).Gain <= LeastGainsPerGradient * LeastGain;

    public void RecordJacobian(double value) =>
        _valuesAtJacobians = [.. _valuesAtJacobians.TakeLast(CreepJacobians - 1), value];

    public bool IsCreeping(double value) =>
        _valuesAtJacobians.Length == CreepJacobians
        && _valuesAtJacobians[0] - value < Math.Max(CreepShare * value, CreepJacobians * LeastGain);

    public void Transfer(StateStream state)
    {
        _valuesAtJacobians = state.Array(_valuesAtJacobians);
        state.Value(ref _value);
        state.Value(ref _error);
    }
}
