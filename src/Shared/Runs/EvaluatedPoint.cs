using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Shared.Runs;

/// <summary>A point of all variables, with the finite value that it gave. Both are in the user's terms.</summary>
internal sealed record EvaluatedPoint(double Value, double[] Point)
{
    public bool IsFeasible { get; init; } = true;

    /// <inheritdoc cref="RunSummary.Violation"/>
    public double Violation { get; init; }

    /// <inheritdoc cref="RunSummary.Constraints"/>
    public double[] Constraints { get; init; } = [];

    /// <inheritdoc cref="RunSummary.ObjectiveOutputs"/>
    public double[] ObjectiveOutputs { get; init; } = [];

    public Score Score => IsFeasible ? new(Value, null) : new(null, Violation);

    /// <summary>A point with all that follows from its outputs.</summary>
    public static EvaluatedPoint Of(OutputSchema schema, double[] point, ReadOnlySpan<double> outputs) =>
        new(schema.ValueOf(outputs), point)
        {
            IsFeasible = schema.IsFeasible(outputs),
            Violation = schema.ViolationOf(outputs),
            Constraints = [.. outputs[schema.ObjectiveCount..]],
            ObjectiveOutputs = schema.Form == ObjectiveForm.Value ? [] : [.. outputs[..schema.ObjectiveCount]],
        };
}
