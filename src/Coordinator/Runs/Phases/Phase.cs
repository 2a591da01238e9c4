using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Runs;

internal sealed partial class CoordinatorActor
{
    /// <summary>One behaviour of the coordinator, with the data and the messages that only it needs.</summary>
    private abstract class Phase
    {
        /// <summary>The search has ended by itself, and only its last checkpoint remains to be taken.</summary>
        public virtual bool IsSearchOver => false;

        /// <summary>They are sent again from time to time, since a network may lose them or their answers.</summary>
        public virtual IEnumerable<ISubpopulationMessage> UnansweredRequests => [];

        /// <summary>Starts what the phase waits for.</summary>
        public virtual void Enter()
        {
        }

        /// <summary>False if the message is not one of this phase.</summary>
        public abstract bool TryReceive(object message);

        /// <summary>A subpopulation of a halted run will never answer.</summary>
        public virtual void StopWaitingFor(int block)
        {
        }
    }
}
