using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Coordinator.Runs;

internal sealed partial class CoordinatorActor
{
    /// <summary>Waits for the start, so that a stop which comes first costs no evaluation.</summary>
    private sealed class Starting(CoordinatorActor coordinator) : Phase
    {
        public override bool TryReceive(object message)
        {
            if (message is not StartRun) return false;
            coordinator.Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickInterval);
            if (coordinator._resources.Objective.Speed == EvaluationSpeed.Slow) coordinator._placement.RequestHelp();
            if (coordinator._stop is null) coordinator.Become(new Planning(coordinator, lastRound: []));
            else coordinator.Finish();
            return true;
        }
    }
}
