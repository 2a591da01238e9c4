namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>Follows the trials made with one measured Jacobian, and tells when a new one would pay better.</summary>
internal sealed class JacobianCycle : IStateful
{
    private double _firstValue;
    private int _cost, _trials, _poorTrials;

    /// <summary>Whether the Jacobian is as measured, and belongs to the present point.</summary>
    public bool IsFresh { get; private set; }

    public bool IsOver => _poorTrials >= Math.Min(5, 1 + (int)(_cost / 10)) || _trials >= 10 + _cost;

    /// <summary>The share of the sum of squares that is gone since the Jacobian was measured.</summary>
    public double GainShare(double value) => 1 - (value / _firstValue);

    public void Begin(double value, int cost, bool isFresh)
    {
        _firstValue = value;
        _cost = cost;
        _trials = 0;
        _poorTrials = 0;
        IsFresh = isFresh;
    }

    /// <summary>A trial is poor if the logarithm of the value falls much slower than on average, the Jacobian included.</summary>
    public void Record(double before, double after, double ratio)
    {
        if (IsFresh && after >= before) return;
        _trials++;
        double meanFall = PortableMath.Log(_firstValue / after) / (_cost + _trials);
        bool isPoor = !(PortableMath.Log(before / after) > 0.5 * meanFall);
        if (isPoor && Math.Abs(ratio - 1) < 0) return;
        _poorTrials = isPoor ? _poorTrials + 1 : 0;
        IsFresh = false;
    }

    public void Transfer(StateStream state)
    {
        state.Value(ref _firstValue);
        state.Value(ref _cost);
        state.Value(ref _trials);
        state.Value(ref _poorTrials);
        IsFresh = state.Pass(IsFresh);
    }
}
