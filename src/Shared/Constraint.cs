using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors;

/// <summary>A range in which one output of the function must lie, or each of several in a row. Immutable.</summary>
/// <remarks>
/// In each factory, <c>count</c> is the number of those outputs, and <c>tolerance</c> is by how much a feasible point
/// may miss the range, in the output's units. A bad argument throws <see cref="InvalidInputException"/>.
/// </remarks>
public sealed class Constraint
{
    internal const double DefaultTolerance = 1e-6;

    /// <summary>An absent bound is infinite, and an equality has equal bounds.</summary>
    internal Constraint(string name, double lower, double upper, int count, double tolerance)
    {
        ArgumentNullException.ThrowIfNull(name);
        NameRules.Check("constraint", name);
        Name = name;
        Count = count;
        Range = new ConstraintRange(lower, upper, tolerance);
        if (Fault() is { } fault) throw new InvalidInputException($"The constraint {Text.Quote(name)} {fault}.");
    }

    /// <summary>Names it in messages, reports and exports.</summary>
    public string Name { get; }

    /// <summary>The number of its outputs.</summary>
    public int Count { get; }

    internal ConstraintRange Range { get; }

    /// <summary>The output must not exceed <paramref name="upper"/>.</summary>
    public static Constraint AtMost(string name, double upper, int count = 1, double tolerance = DefaultTolerance) =>
        new(name, double.NegativeInfinity, upper, count, tolerance);

    /// <summary>The output must not be less than <paramref name="lower"/>.</summary>
    public static Constraint AtLeast(string name, double lower, int count = 1, double tolerance = DefaultTolerance) =>
        new(name, lower, double.PositiveInfinity, count, tolerance);

    /// <summary>The output must lie from <paramref name="lower"/> to <paramref name="upper"/>.</summary>
    public static Constraint Between(
        string name, double lower, double upper, int count = 1, double tolerance = DefaultTolerance) =>
        new(name, lower, upper, count, tolerance);

    /// <summary>The output must be <paramref name="value"/>.</summary>
    public static Constraint EqualTo(string name, double value, int count = 1, double tolerance = DefaultTolerance) =>
        new(name, value, value, count, tolerance);

    private string? Fault()
    {
        var (lower, upper, tolerance) = Range;
        if (Count is < 1 or > Limits.Outputs)
            return $"has count = {Text.Exact(Count)}: it must be from 1 to {Text.Count(Limits.Outputs)}";
        if (!(double.IsFinite(tolerance) && tolerance >= 0))
            return $"has tolerance = {Text.Exact(tolerance)}: it must be finite and not negative";
        if (double.IsNegativeInfinity(lower) && double.IsPositiveInfinity(upper))
            return "has no bound: give it lower, upper or both, or equals";
        string bounds = $"has lower = {Text.Exact(lower)} and upper = {Text.Exact(upper)}";
        if (!(lower < double.PositiveInfinity && upper > double.NegativeInfinity))
            return $"{bounds}, which no finite value meets";
        return lower <= upper ? null : $"{bounds}: lower must not exceed upper";
    }
}
