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

    /// <summary>Plain sentences that say why the result may not be trusted, and what to try.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The latest structure, or null before the first grouping has ended.</summary>
    public Decomposition? Structure { get; init; }

    /// <summary>Every pair that interacts, if the run only grouped and its method tells them all.</summary>
    public InteractingPair[]? Links { get; init; }

    /// <summary>The subpopulations that exist now.</summary>
    public IReadOnlyList<SubpopulationSpending> Spending { get; init; } = [];

    public IReadOnlyList<HistoryPoint> History { get; init; } = [];

    public IReadOnlyList<TimelineTrack> Timeline { get; init; } = [];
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
