using Akka.Actor;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.SubpopActor;

/// <summary>One in each process: passes the coordinators' broadcasts to the workshop, where all subpopulations find them.</summary>
internal sealed class BroadcastReceiver(Workshop workshop) : UntypedActor
{
    public static Props Props(Workshop workshop) => Akka.Actor.Props.Create<BroadcastReceiver>(workshop).WithDispatcher(RunDispatcher.Id);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case ContextPublished context:
                workshop.Find(context.Run)?.Receive(context);
                break;
            case HaltRun halt:
                workshop.Find(halt.Run)?.Halt();
                break;
        }
    }
}
