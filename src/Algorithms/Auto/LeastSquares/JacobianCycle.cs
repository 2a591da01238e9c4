namespace LsgoActors.Algorithms.Auto.LeastSquares;

/// <summary>Follows the trials made with one measured Jacobian, and tells when a new one would pay better.</summary>
internal sealed class JacobianCycle : IStateful
{
    /// <summary>
    /// A trial is poor if it lowers the value's logarithm by less than this share of the mean per call.
    /// </summary>
    private const double PoorShare = 0.5;

    /// <summary>The dearer a Jacobian, the more poor trials in a row it takes to get a new one.</summary>
    private const int CallsPerPoorTrial = 10, MostPoorTrials = 5;

    /// <summary>A Jacobian serves at most so many more trials than it took calls.</summary>
    private const int SpareTrials = 10;

    private double _firstValue;
    private int _cost, _trials, _poorTrials;

    /// <summary>Whether the Jacobian is as measured, and belongs to the present point.</summary>
    public bool IsFresh { get; private set; }

    public bool IsOver =>
        _poorTrials >= Math.Min(MostPoorTrials, 1 + (_cost / CallsPerPoorTrial)) || _trials >= _cost + SpareTrials;

    /// <param name="value">The sum of squares at the point.</param>
    /// <param name="cost">The calls that a Jacobian takes.</param>
    /// <param name="isFresh">Whether it was measured at the point.</param>
    public void Begin(double value, int cost, bool isFresh)
    {
        _firstValue = value;
        _cost = cost;
        _trials = 0;
        _poorTrials = 0;
        IsFresh = isFresh;
    }

    /// <summary>Takes the value before and after a trial. A fresh Jacobian is not to blame for a rejection.</summary>
    public void Record(double before, double after)
    {
        if (IsFresh && after >= before) return;
        IsFresh = false;
        _trials++;
        double meanFall = PortableMath.Log(_firstValue / after) / (_cost + _trials);
        bool isPoor = !(PortableMath.Log(before / after) > PoorShare * meanFall);
        _poorTrials = isPoor ? _poorTrials + 1 : 0;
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
