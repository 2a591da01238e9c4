namespace LsgoActors.Shared.Runs;

/// <summary>What a run has found and spent so far. Values have the user's sign and are finite.</summary>
internal sealed record RunSummary
{
    public double? BestValue { get; init; }

    public double[]? BestPoint { get; init; }

    public long Evaluations { get; init; }

    public long GroupingEvaluations { get; init; }

    public long FailedEvaluations { get; init; }

    public string? FirstError { get; init; }

    public bool IsNoisy { get; init; }

    /// <summary>The latest structure, or null before the first grouping has ended.</summary>
    public Decomposition? Structure { get; init; }

    /// <summary>Every pair that interacts, if the run only grouped and its method tells them all.</summary>
    public Link[]? Links { get; init; }

    /// <summary>The subpopulations that exist now.</summary>
    public IReadOnlyList<Spending> Spending { get; init; } = [];

    public IReadOnlyList<HistoryPoint> History { get; init; } = [];
}

/// <summary>What one subpopulation was given, and by how much it improved the context.</summary>
internal sealed record Spending(int Subpopulation, string Kind, int Size, int FirstVariable, long Turns, long Evaluations, double Gain);

/// <summary>The best value among the first <paramref name="Evaluations"/> evaluations.</summary>
internal readonly record struct HistoryPoint(long Evaluations, double BestValue);
