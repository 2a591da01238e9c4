using LsgoActors.Algorithms.Common;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Evaluation;

/// <summary>
/// Stands between an <see cref="OutputGate"/> and the objective. Downward it turns coordinates into the user's values.
/// Upward it turns each call's outputs into one <see cref="Rank"/>, with the user's sign as a gate expects it, and
/// keeps the outputs for the gate to fetch.
/// </summary>
internal sealed class RankingEvaluator(SearchSpace space, OutputSchema schema, bool maximize) : IEvaluator
{
    private readonly double _sign = maximize ? -1 : 1;
    private IEvaluator? _objective;
    private double[] _values = [], _kept = [];
    private int _keptLength;
    private bool _keepsNextBatch;
    private double _bestRank;

    /// <summary>Those of the best call that beat the rank given to <see cref="Begin"/>, with the user's sign.</summary>
    public double[] BestOutputs { get; private set; } = [];

    private IEvaluator Objective => _objective ?? throw new InvalidOperationException("The gate is not open.");

    public void Begin(IEvaluator objective, double rankToBeat)
    {
        _objective = objective;
        _bestRank = rankToBeat;
        BestOutputs = [];
    }

    /// <summary>Only the next: the gate may follow it with calls of its own, to test for an outage.</summary>
    public void KeepNextBatch()
    {
        _keepsNextBatch = true;
        _keptLength = 0;
    }

    /// <summary>Copies its outputs, turned so that less is better. Points that were not evaluated read NaN.</summary>
    public void CopyKeptBatch(Span<double> outputs)
    {
        _keepsNextBatch = false;
        _kept.AsSpan(0, _keptLength).CopyTo(outputs);
        outputs[_keptLength..].Fill(double.NaN);
        for (int start = 0; start < _keptLength && maximize; start += schema.Count)
            VectorKernels.Scale(outputs.Slice(start, schema.ObjectiveCount), -1);
    }

    public void SetContext(ReadOnlySpan<double> context) => Objective.SetContext(space.ToValues(context));

    public void PatchContext(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates) =>
        Objective.PatchContext(variables, ToValues(variables, coordinates[..variables.Length]));

    public BatchOutcome Evaluate(in PointBatch batch, Span<double> values, CancellationToken cancellation)
    {
        int length = batch.Count * schema.Count;
        var outputs = _keepsNextBatch ? ScratchBuffer.Of(ref _kept, length) : new double[length];
        var outcome = Objective.Evaluate(InUserValues(batch), outputs, cancellation);
        string? error = outcome.FirstError;
        for (int point = 0; point < outcome.Evaluated; point++)
        {
            var ofPoint = outputs.Slice(point * schema.Count, schema.Count);
            double rank = schema.RankOf(ofPoint, _sign);
            values[point] = _sign * rank;
            if (double.IsNaN(rank))
            {
                if (!cancellation.IsCancellationRequested) error ??= schema.DescribeFailure(ofPoint);
                ofPoint.Fill(double.NaN);
            }
            else if (rank < _bestRank)
            {
                _bestRank = rank;
                BestOutputs = [.. ofPoint];
            }
        }
        if (_keepsNextBatch) _keptLength = outcome.Evaluated * schema.Count;
        _keepsNextBatch = false;
        return outcome with { FirstError = error };
    }

    private PointBatch InUserValues(in PointBatch batch)
    {
        if (batch.VariablesPerPoint == 0) return batch;
        var values = ToValues(batch.Variables, batch.Coordinates);
        return batch.Group is { } group
            ? PointBatch.OfGroup(group, values)
            : PointBatch.OfMoves(batch.VariablesPerPoint, batch.Variables, values);
    }

    /// <summary>The variables repeat if there are more coordinates, as for the points of a population.</summary>
    private Span<double> ToValues(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates)
    {
        var values = ScratchBuffer.Of(ref _values, coordinates.Length);
        for (int start = 0; start < values.Length; start += variables.Length)
        {
            for (int k = 0; k < variables.Length; k++)
                values[start + k] = space.ToValue(variables[k], coordinates[start + k]);
        }
        return values;
    }
}
