using Akka.Actor;
using LsgoActors.Coordinator.Runs;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>
/// One on each node: opens the runs that ask for help, and tells their coordinators when it is ready.
/// </summary>
internal sealed class HelpRequestHandler(NodeRuns runs) : UntypedActor
{
    private readonly HashSet<RunKey> _opening = [];

    public static Props Props(NodeRuns runs) => Akka.Actor.Props.Create<HelpRequestHandler>(runs);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case HelpWanted wanted:
                if (!TryOffer(wanted, Sender)) Open(wanted, Sender);
                break;
            case Opened done:
                _opening.Remove(done.Wanted.Run);
                TryOffer(done.Wanted, done.Coordinator);
                break;
        }
    }

    private void Open(HelpWanted wanted, IActorRef coordinator)
    {
        if (!_opening.Add(wanted.Run)) return;
        var opened = new Opened(wanted, coordinator);
        runs.HelpAsync(wanted.Run, wanted.Start).PipeTo(Self, success: () => opened, failure: _ => opened);
    }

    /// <summary>False if the run is not open here.</summary>
    private bool TryOffer(HelpWanted wanted, IActorRef coordinator)
    {
        if (runs.Resources.Find(wanted.Run) is not { } resources) return false;
        if (coordinator.Path.Address.HasLocalScope) return true;
        resources.Nodes = wanted.Nodes;
        if (!wanted.Nodes.Contains(runs.Here)) coordinator.Tell(new HelpOffered(runs.Here));
        return true;
    }

    private sealed record Opened(HelpWanted Wanted, IActorRef Coordinator);
}
