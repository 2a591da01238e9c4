using Akka.Actor;
using LsgoActors.Coordinator.Runs;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>One on each node: opens the runs that ask for help, and tells their coordinators when it is ready.</summary>
internal sealed class HelpRequestHandler(NodeRuns work) : UntypedActor
{
    private readonly HashSet<RunKey> _opening = [];

    public static Props Props(NodeRuns work) => Akka.Actor.Props.Create<HelpRequestHandler>(work);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case HelpWanted wanted when !Offer(wanted, Sender) && _opening.Add(wanted.Run):
                var opened = new Opened(wanted, Sender);
                work.HelpAsync(wanted.Run, wanted.Start).PipeTo(Self, success: () => opened, failure: _ => opened);
                break;
            case Opened done:
                _opening.Remove(done.Wanted.Run);
                Offer(done.Wanted, done.Coordinator);
                break;
        }
    }

    /// <summary>False if the run is not open here.</summary>
    private bool Offer(HelpWanted wanted, IActorRef coordinator)
    {
        if (work.Workshop.Find(wanted.Run) is not { } resources) return false;
        if (coordinator.Path.Address.HasLocalScope) return true;
        resources.Nodes = wanted.Nodes;
        if (!wanted.Nodes.Contains(work.Here)) coordinator.Tell(new HelpOffered(work.Here));
        return true;
    }

    private sealed record Opened(HelpWanted Wanted, IActorRef Coordinator);
}
