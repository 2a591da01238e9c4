using LsgoActors.Algorithms.Common;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Algorithms.Auto.Strategies;

/// <summary>
/// Shows an <see cref="IOutputGate"/> as a plain objective, for the parts that take one value. That value is the exact
/// penalty function: the objective, plus each constraint's violation times its weight.
/// </summary>
internal sealed class PenaltyEvaluator(IOutputGate gate, double[] weights) : IEvaluator
{
    private const int MostOutputsPerBatch = 1 << 21;

    private readonly double[] _origin = [.. gate.Origin];
    private double[] _coordinates = [];
    private double[] _outputs = [];
    private int[] _variables = [];

    /// <summary>NaN for a call that failed.</summary>
    public static double MeritOf(OutputSchema schema, ReadOnlySpan<double> weights, ReadOnlySpan<double> outputs)
    {
        double merit = schema.ValueOf(outputs);
        for (int k = 0; k < weights.Length; k++)
            merit += weights[k] * schema.Constraints[k].ViolationOf(outputs[schema.ObjectiveCount + k]);
        return Math.Min(merit, double.MaxValue);
    }

    public void SetContext(ReadOnlySpan<double> context)
    {
        PointBatch.Gather(gate.Box.Variables, context, _origin);
        gate.SetOrigin(_origin);
    }

    public void PatchContext(ReadOnlySpan<int> variables, ReadOnlySpan<double> coordinates)
    {
        for (int k = 0; k < variables.Length; k++) _origin[gate.Box.IndexOf(variables[k])] = coordinates[k];
        gate.SetOrigin(_origin);
    }

    public BatchOutcome Evaluate(in PointBatch batch, Span<double> values, CancellationToken cancellation)
    {
        int outputCount = gate.Schema.Count;
        int done = 0;
        while (done < batch.Count && gate.Remaining > 0)
        {
            long most = Math.Min(gate.Remaining, Math.Max(1, MostOutputsPerBatch / outputCount));
            int count = (int)Math.Min(batch.Count - done, most);
            var outputs = ScratchBuffer.Of(ref _outputs, count * outputCount);
            Submit(batch.Slice(done, count), outputs);
            for (int point = 0; point < count; point++)
                values[done++] = MeritOf(gate.Schema, weights, outputs.Slice(point * outputCount, outputCount));
        }
        return new BatchOutcome(done, gate.LatestError);
    }

    private void Submit(in PointBatch batch, Span<double> outputs)
    {
        var coordinates = ScratchBuffer.Of(ref _coordinates, batch.Coordinates.Length);
        batch.Coordinates.CopyTo(coordinates);
        if (batch.Group is { } group && group.AsSpan().SequenceEqual(gate.Box.Variables))
        {
            gate.Evaluate(coordinates, outputs);
            return;
        }
        var variables = ScratchBuffer.Of(ref _variables, coordinates.Length);
        for (int k = 0; k < variables.Length; k++)
            variables[k] = gate.Box.IndexOf(batch.Variables[k % batch.Variables.Length]);
        gate.EvaluateMoves(batch.VariablesPerPoint, variables, coordinates, outputs);
    }
}
