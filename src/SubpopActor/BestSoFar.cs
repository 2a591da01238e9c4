using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;

namespace LsgoActors.SubpopActor;

/// <summary>
/// The best point that this process has seen of a run, long before a round ends. It is for the store and the user, and
/// never steers the run. Thread-safe.
/// </summary>
/// <remarks>
/// A copy of all variables may cost far more than a quick call, so quick work offers only on request.
/// </remarks>
internal sealed class BestSoFar(int dimension, bool maximize)
{
    private readonly Lock _lock = new();
    private double[]? _point;
    private double _value = double.PositiveInfinity;
    private volatile int _requests;

    /// <summary>As a gate gives it, and infinite before the first.</summary>
    public double Value => Volatile.Read(ref _value);

    public int Requests => _requests;

    /// <summary>Asks all work in progress to offer its best before its next batch.</summary>
    public void Request() => Interlocked.Increment(ref _requests);

    /// <summary>
    /// Offers a context with some variables changed. The value is as a gate gives it: the less the better.
    /// </summary>
    public void Offer(
        double value,
        ReadOnlySpan<double> context,
        ReadOnlySpan<int> variables = default,
        ReadOnlySpan<double> coordinates = default)
    {
        lock (_lock)
        {
            if (value >= _value) return;
            _value = value;
            context.CopyTo(_point ??= new double[dimension]);
            PointBatch.Scatter(variables, coordinates, _point);
        }
    }

    /// <summary>Offers a gate's best, if that beats the run's. Only the gate's own thread may call this.</summary>
    public void Offer(EvaluationGate gate, double[] context, double runBest)
    {
        if (gate.IsOpen && gate.BestValue < runBest) Offer(gate.BestValue, context, gate.Box.Variables, gate.BestPoint);
    }

    /// <summary>Offers a batch of one point, with the value that the objective gave.</summary>
    public void Offer(in PointBatch point, double[] context, double value)
    {
        if (double.IsFinite(value))
            Offer(maximize ? -value : value, context, point.VariablesOf(0), point.CoordinatesOf(0));
    }

    /// <summary>A copy. Null if there is no point yet, or if its value is the <paramref name="known"/> one.</summary>
    public EvaluatedPoint? Read(double? known = null)
    {
        lock (_lock)
        {
            double value = maximize ? -_value : _value;
            return _point is null || value == known ? null : new EvaluatedPoint(value, [.. _point]);
        }
    }
}
