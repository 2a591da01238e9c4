using LsgoActors.Shared.Evaluation;

namespace LsgoActors;

/// <summary>
/// What one call of a function writes: first the value, or the residuals or terms, and then the outputs of the
/// constraints, in their order. Immutable.
/// </summary>
/// <remarks>Each factory throws <see cref="InvalidInputException"/> for a bad count or a repeated name.</remarks>
public sealed class Outputs
{
    private Outputs(ObjectiveForm form, int count, IEnumerable<Constraint> constraints)
    {
        ArgumentNullException.ThrowIfNull(constraints);
        Schema = OutputSchema.Of(form, count, [.. constraints]);
    }

    /// <summary>The number of all outputs of one call.</summary>
    public int Count => Schema.Count;

    internal OutputSchema Schema { get; }

    /// <summary>The first output is the value to optimize.</summary>
    public static Outputs Value(params IEnumerable<Constraint> constraints) => new(ObjectiveForm.Value, 1, constraints);

    /// <summary>The sum of the squares of the first <paramref name="count"/> outputs is minimized.</summary>
    public static Outputs Residuals(int count, params IEnumerable<Constraint> constraints) =>
        new(ObjectiveForm.Residuals, count, constraints);

    /// <summary>The sum of the first <paramref name="count"/> outputs is optimized.</summary>
    public static Outputs Terms(int count, params IEnumerable<Constraint> constraints) =>
        new(ObjectiveForm.Terms, count, constraints);
}
