using LsgoActors.Algorithms.Evaluation;

namespace LsgoActors.SubpopActor;

/// <summary>The counts of some work, for display only. Its best value is a rank, as a gate gives it.</summary>
internal readonly record struct WorkDone(long Evaluations, double BestValue, long Failures, string? FirstError)
{
    public static WorkDone None => new(0, double.PositiveInfinity, 0, null);

    public static WorkDone Of(EvaluationGate gate) => new(gate.Used, gate.BestValue, gate.Failures, gate.FirstError);

    public static WorkDone Of(EvaluationTally tally) => new(
        tally.Evaluations,
        tally.Records is [.., var last] ? last.BestValue : double.PositiveInfinity,
        tally.Failures,
        tally.FirstError);

    public WorkDone Plus(WorkDone later) => new(
        Evaluations + later.Evaluations,
        Math.Min(BestValue, later.BestValue),
        Failures + later.Failures,
        FirstError ?? later.FirstError);
}
