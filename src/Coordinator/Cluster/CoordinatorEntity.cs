using Akka.Actor;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>
/// A run's sharded entity. It lives for as long as its node drives the run, through as many epochs as that takes.
/// </summary>
internal sealed class CoordinatorEntity(NodeRuns runs, IActorRef queue) : UntypedActor
{
    private bool _isDriving;

    public static Props Props(NodeRuns runs, IActorRef queue) =>
        Akka.Actor.Props.Create<CoordinatorEntity>(runs, queue);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case DriveRun drive when !_isDriving:
                _isDriving = true;
                runs.DriveAsync(drive.Run).PipeTo(Self, success: () => new RunEnded(), failure: _ => new RunEnded());
                break;
            case RunEnded:
                queue.Tell(message);
                Context.Stop(Self);
                break;
        }
    }
}
