namespace LsgoActors.Shared;

internal enum VariableKind
{
    Real,
    Integer,

    /// <summary>One of some ordered numbers.</summary>
    Discrete,

    /// <summary>One of some unordered labels. Its value is the label's position.</summary>
    Category,
}

/// <summary>The values that one variable can take, in the user's units.</summary>
/// <param name="Kind">Its kind.</param>
/// <param name="Lower">Its least value. It may be infinite for a real or an integer.</param>
/// <param name="Upper">Its greatest, likewise.</param>
internal sealed record VariableDomain(VariableKind Kind, double Lower, double Upper)
{
    /// <summary>A real variable is searched in its logarithm. Its bounds then have one sign.</summary>
    public bool IsLog { get; init; }

    public bool IsPlain => Kind == VariableKind.Real && !IsLog && double.IsFinite(Lower) && double.IsFinite(Upper);

    /// <summary>For a discrete variable, in rising order.</summary>
    public IReadOnlyList<double> Values { get; init; } = [];

    /// <summary>For a category.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];
}
