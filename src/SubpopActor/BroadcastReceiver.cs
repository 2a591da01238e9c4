using Akka.Actor;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.SubpopActor;

/// <summary>
/// One in each process: passes the coordinators' broadcasts to each epoch's resources, where all subpopulations find
/// them.
/// </summary>
internal sealed class BroadcastReceiver(ProcessResources process) : UntypedActor
{
    public static Props Props(ProcessResources process) =>
        Akka.Actor.Props.Create<BroadcastReceiver>(process).WithDispatcher(RunDispatcher.Id);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case ContextPublished context:
                process.Find(context.Run)?.Receive(context);
                break;
            case HaltRun halt:
                process.Find(halt.Run)?.Halt();
                break;
        }
    }
}
