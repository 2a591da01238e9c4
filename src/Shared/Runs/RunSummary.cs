using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Shared.Runs;

/// <summary>What a run has found and spent so far. Values have the user's sign and are finite.</summary>
internal sealed record RunSummary
{
    public double? BestValue { get; init; }

    public double[]? BestPoint { get; init; }

    /// <summary>False if the best point misses a constraint, which means that every point did.</summary>
    public bool IsFeasible { get; init; } = true;

    /// <summary>The best point's greatest distance from a constraint's range, even if within the tolerance.</summary>
    public double Violation { get; init; }

    /// <summary>Their values at the best point.</summary>
    public double[] Constraints { get; init; } = [];

    /// <summary>The residuals or the terms at the best point. Empty if the objective gives one value.</summary>
    public double[] ObjectiveOutputs { get; init; } = [];

    public long Evaluations { get; init; }

    public long GroupingEvaluations { get; init; }

    public long FailedEvaluations { get; init; }

    public string? FirstError { get; init; }

    public bool IsNoisy { get; init; }

    /// <summary>Plain sentences that say why the result may not be trusted, and what to try.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The latest structure, or null before the first grouping has ended.</summary>
    public Decomposition? Structure { get; init; }

    /// <summary>Every pair that interacts, if the run only grouped and its method tells them all.</summary>
    public InteractingPair[]? Links { get; init; }

    /// <summary>The subpopulations that exist now.</summary>
    public IReadOnlyList<SubpopulationSpending> Spending { get; init; } = [];

    /// <summary>Of the feasible points only.</summary>
    public IReadOnlyList<HistoryPoint> History { get; init; } = [];

    /// <summary>The least violation so far, until the first feasible point.</summary>
    public IReadOnlyList<HistoryPoint> ViolationHistory { get; init; } = [];

    public IReadOnlyList<TimelineTrack> Timeline { get; init; } = [];

    public Score Score => IsFeasible ? new(BestValue, null) : new(null, Violation);

    /// <summary>With a best point, and all that follows from its outputs. Both are in the user's terms.</summary>
    public RunSummary WithBest(OutputSchema schema, double[] point, double[] outputs) =>
        WithBest(EvaluatedPoint.Of(schema, point, outputs));

    /// <summary>
    /// With a better point than the one that it was made with. The warning about an infeasible point, which is the
    /// first, does not hold for another.
    /// </summary>
    public RunSummary WithLaterBest(EvaluatedPoint best) =>
        WithBest(best) with { Warnings = IsFeasible ? Warnings : [.. Warnings.Skip(1)] };

    /// <summary>Null leaves it as it is.</summary>
    public RunSummary WithBest(EvaluatedPoint? best) => best is null
        ? this
        : this with
        {
            BestPoint = best.Point,
            BestValue = best.Value,
            IsFeasible = best.IsFeasible,
            Violation = best.Violation,
            Constraints = best.Constraints,
            ObjectiveOutputs = best.ObjectiveOutputs,
        };
}

/// <summary>What one subpopulation was given, and by how much it improved the context.</summary>
internal sealed record SubpopulationSpending(
    int Subpopulation, string Kind, int Size, int FirstVariable, long Turns, long Evaluations, double Gain)
{
    /// <summary>Only for a subgroup, which the structure does not list.</summary>
    public int[]? Variables { get; init; }
}

/// <summary>When one subpopulation ran and what it gained, or several of one kind together.</summary>
/// <param name="Kind">As in <see cref="SubpopulationSpending"/>.</param>
/// <param name="Subpopulation">The latest that had the track to itself; null if the track is shared.</param>
/// <param name="FirstVariable">
/// Its first variable. A shared track has all subpopulations that begin in the range from here.
/// </param>
/// <param name="Size">Its number of variables, or the length of that range.</param>
/// <param name="Step">The run's evaluations in each column; the same for all tracks.</param>
/// <param name="Evaluations">How many of them the track had, for each column.</param>
/// <param name="Gains">By how much they improved the context, to three digits.</param>
internal sealed record TimelineTrack(
    string Kind, int? Subpopulation, int FirstVariable, int Size, long Step, long[] Evaluations, double[] Gains);

/// <summary>The best value among the first <paramref name="Evaluations"/> evaluations.</summary>
internal readonly record struct HistoryPoint(long Evaluations, double BestValue);
