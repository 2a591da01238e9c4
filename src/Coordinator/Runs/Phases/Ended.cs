namespace LsgoActors.Coordinator.Runs;

internal sealed partial class CoordinatorActor
{
    /// <summary>The outcome is set. Whatever still arrives is dropped.</summary>
    private sealed class Ended : Phase
    {
        public override void Enter() => Context.Stop(Context.Self);

        public override bool TryReceive(object message) => true;
    }
}
