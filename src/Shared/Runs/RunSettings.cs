namespace LsgoActors.Shared.Runs;

/// <summary>
/// The options of a run, checked and with every default filled in. With the problem, they decide the result.
/// </summary>
internal sealed record RunSettings
{
    public required string Algorithm { get; init; }

    public required string Grouping { get; init; }

    public required string Optimizer { get; init; }

    public required string Scheduler { get; init; }

    public required IReadOnlyDictionary<string, double> Parameters { get; init; }

    public required long Budget { get; init; }

    public required long Seed { get; init; }

    public required int Width { get; init; }

    public double? Target { get; init; }

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The run ends once the structure is found.</summary>
    public bool GroupOnly { get; init; }
}
