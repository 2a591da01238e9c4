namespace LsgoActors.Coordinator.Runs;

/// <summary>Why a run is to end, and how urgently.</summary>
/// <param name="Reason">What the result will say.</param>
/// <param name="Failure">The cause, if the run has failed.</param>
/// <param name="IsHalted">The work in progress has been cut short, so that its state is of no further use.</param>
internal sealed record StopRequest(StopReason Reason, string? Failure = null, bool IsHalted = false);
