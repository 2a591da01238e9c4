using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Shared.Runs;

/// <summary>
/// How good a run's best point is, in the user's terms. It has one of its two numbers, or neither if there is no point.
/// So the value of an infeasible point cannot pass for a result.
/// </summary>
/// <param name="Value">That of a feasible point.</param>
/// <param name="Violation">That of an infeasible point.</param>
internal readonly record struct Score(double? Value, double? Violation)
{
    /// <summary>What a <see cref="Rank"/> stands for. An infinite one stands for no point.</summary>
    public static Score OfRank(double rank, Problem problem)
    {
        if (!double.IsFinite(rank)) return default;
        if (!problem.Schema.IsFeasibleRank(rank)) return new(null, Rank.ViolationOf(rank));
        return new(problem.Maximize ? -rank : rank, null);
    }

    /// <summary>Any feasible point beats any other, and any point beats none.</summary>
    public bool IsBetterThan(Score other, bool maximize)
    {
        if (other.Value is { } value) return maximize ? Value > value : Value < value;
        return Value is not null || (Violation is not null && !(Violation >= other.Violation));
    }
}
