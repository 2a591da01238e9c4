using Akka.Actor;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Runs;

/// <summary>Where a coordinator sends: to a subpopulation, wherever it lives, and to every node.</summary>
internal sealed record Routes(IActorRef Subpopulations, IActorRef Broadcast);

/// <summary>A run, and who waits for it.</summary>
internal sealed record Assignment(long Run, Workbench Bench, IProgress<RunProgress>? Progress, TaskCompletionSource<RunResult> Outcome);

internal sealed record StartRun;

internal sealed record StopRun(StopReason Reason);
