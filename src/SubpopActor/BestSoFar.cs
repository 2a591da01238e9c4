using LsgoActors.Algorithms.Evaluation;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Runs;

namespace LsgoActors.SubpopActor;

/// <summary>
/// The best point that this process has seen of a run, long before a round ends. It is for the store and the user, and
/// never steers the run. Thread-safe.
/// </summary>
/// <remarks>
/// A copy of all variables may cost far more than a quick call, so quick work on a plain problem offers its gate's
/// best, and only on request. The gates of other problems have neither the user's values nor the outputs, so there
/// the calls themselves are offered.
/// </remarks>
internal sealed class BestSoFar(Problem problem)
{
    private readonly Lock _lock = new();
    private readonly OutputSchema _schema = problem.Schema;
    private readonly double _sign = problem.Maximize ? -1 : 1;
    private readonly double[] _outputs = new double[problem.Schema.Count];
    private double[]? _point;
    private double _rank = double.PositiveInfinity;
    private volatile int _requests;

    /// <summary>As a gate gives it, and infinite before the first.</summary>
    public double Rank => Volatile.Read(ref _rank);

    public int Requests => _requests;

    /// <summary>Asks all work in progress to offer its best before its next batch.</summary>
    public void Request() => Interlocked.Increment(ref _requests);

    /// <summary>Offers a context with some variables changed, all as a gate has them.</summary>
    public void Offer(
        double rank,
        ReadOnlySpan<double> context,
        ReadOnlySpan<int> variables = default,
        ReadOnlySpan<double> coordinates = default)
    {
        if (problem.IsPlain) Keep(rank, [_sign * rank], context, variables, coordinates);
    }

    /// <summary>Offers a gate's best, if that beats the run's. Only the gate's own thread may call this.</summary>
    public void Offer(EvaluationGate gate, double[] context, double runBest)
    {
        if (gate.IsOpen && gate.BestValue < runBest) Offer(gate.BestValue, context, gate.Box.Variables, gate.BestPoint);
    }

    /// <summary>Offers calls as the objective saw and answered them.</summary>
    public void Offer(in PointBatch batch, double[] context, ReadOnlySpan<double> outputs)
    {
        int count = _schema.Count;
        int best = -1;
        double bestRank = Rank;
        for (int point = 0; point < batch.Count; point++)
        {
            double rank = _schema.RankOf(outputs.Slice(point * count, count), _sign);
            if (rank < bestRank) (best, bestRank) = (point, rank);
        }
        if (best < 0) return;
        Keep(bestRank, outputs.Slice(best * count, count), context, batch.VariablesOf(best), batch.CoordinatesOf(best));
    }

    /// <summary>A copy. Null if there is no point yet.</summary>
    public EvaluatedPoint? Read()
    {
        lock (_lock) return _point is null ? null : EvaluatedPoint.Of(_schema, [.. _point], _outputs);
    }

    private void Keep(
        double rank,
        ReadOnlySpan<double> outputs,
        ReadOnlySpan<double> context,
        ReadOnlySpan<int> variables,
        ReadOnlySpan<double> coordinates)
    {
        lock (_lock)
        {
            if (rank >= _rank) return;
            _rank = rank;
            outputs.CopyTo(_outputs);
            context.CopyTo(_point ??= new double[context.Length]);
            PointBatch.Scatter(variables, coordinates, _point);
        }
    }
}
