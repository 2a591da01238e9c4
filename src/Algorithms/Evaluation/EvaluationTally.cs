using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Evaluation;

/// <summary>What went through a gate between its opening and its closing.</summary>
/// <param name="Evaluations">How many calls were made.</param>
/// <param name="Failures">How many gave no finite value.</param>
/// <param name="FirstError">Why the first of those failed.</param>
/// <param name="Records">Each value that beat the run's best before it, with its position among these calls.</param>
/// <param name="BestPoint">The gate's variables at the last record; empty if there is none.</param>
internal sealed record EvaluationTally(
    long Evaluations, long Failures, string? FirstError, HistoryPoint[] Records, double[] BestPoint)
{
    public static EvaluationTally Empty { get; } = new(0, 0, null, [], []);

    /// <summary>
    /// Those of the last record, with the user's sign, if the calls passed an <see cref="OutputGate"/>.
    /// </summary>
    public double[] BestOutputs { get; init; } = [];

    /// <summary>The greatest finite value.</summary>
    public double WorstValue { get; init; } = double.NegativeInfinity;

    /// <summary>How many of the last calls failed.</summary>
    public long TrailingFailures { get; init; }

    /// <summary>Why a point that had worked before failed, if the gate found an outage.</summary>
    public string? OutageError { get; init; }

    /// <summary>A copy that outlasts the gate's next opening.</summary>
    public EvaluationTally Detached() => BestPoint.Length == 0 ? this : this with { BestPoint = [.. BestPoint] };

    public EvaluationTally Transfer(StateStream state) => new(
        state.Pass(Evaluations),
        state.Pass(Failures),
        state.Text(FirstError),
        state.Array(Records),
        state.Array(BestPoint))
    {
        BestOutputs = state.Array(BestOutputs),
        WorstValue = state.Pass(WorstValue),
        TrailingFailures = state.Pass(TrailingFailures),
        OutageError = state.Text(OutageError),
    };
}
