using LsgoActors.Coordinator.Stored;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Runs;

internal sealed partial class CoordinatorActor
{
    /// <summary>Asks the subpopulations that have changed for their states, and waits for all of them.</summary>
    private sealed class CollectingStates(CoordinatorActor coordinator, Checkpointer checkpointer, bool isSearchOver)
        : Phase
    {
        private readonly CheckpointStates _states = new(checkpoint: (checkpointer.Latest?.Number ?? 0) + 1);

        public override bool IsSearchOver => isSearchOver;

        public override IEnumerable<ISubpopulationMessage> UnansweredRequests => _states.Unanswered;

        public override void Enter()
        {
            var placement = coordinator._placement;
            foreach (int block in placement.Changed) _states.Expect(placement.AskForState(block, _states.Checkpoint));
            WriteIfComplete();
        }

        public override bool TryReceive(object message)
        {
            switch (message)
            {
                case StateSaved saved:
                    _states.Add(saved);
                    WriteIfComplete();
                    return true;
                case TurnFailed failed:
                    coordinator.Halt(StopReason.Failed, failed.Error);
                    coordinator.Finish();
                    return true;
                default:
                    return false;
            }
        }

        public override void StopWaitingFor(int block) => coordinator.Finish();

        private void WriteIfComplete()
        {
            if (_states.IsComplete)
                coordinator.Become(new WritingCheckpoint(coordinator, checkpointer, _states, isSearchOver));
        }
    }
}
