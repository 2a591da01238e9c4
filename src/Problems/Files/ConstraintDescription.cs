using System.Text.Json.Serialization;

namespace LsgoActors.Problems.Files;

/// <summary>One table [[constraints]]. Stored as JSON with a run. An absent bound is infinite.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
internal sealed record ConstraintDescription
{
    public required string Name { get; init; }

    public required int Count { get; init; }

    public required double Lower { get; init; }

    public required double Upper { get; init; }

    public required double Tolerance { get; init; }

    /// <summary>Set if the objective is a formula.</summary>
    public string? Formula { get; init; }

    public Constraint ToConstraint() => new(Name, Lower, Upper, Count, Tolerance);
}
