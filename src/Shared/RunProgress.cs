namespace LsgoActors;

/// <summary>How far a run has come.</summary>
public readonly record struct RunProgress
{
    /// <summary>The calls of the function so far.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>The most calls that the run will make.</summary>
    public long Budget { get; internal init; }

    /// <summary>The best value so far, or NaN before the first.</summary>
    public double BestValue { get; internal init; }

    /// <summary>The time that the run has worked.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
