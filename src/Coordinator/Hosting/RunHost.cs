using Akka.Actor;
using LsgoActors.Coordinator.Runs;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Hosting;

/// <summary>The actors and threads that runs share in one process, be it alone or a node of a cluster.</summary>
internal sealed class RunHost
{
    private readonly ActorSystem _system;
    private readonly Routes _routes;

    /// <param name="system">Its owner ends it.</param>
    /// <param name="workshop">Its owner disposes it.</param>
    /// <param name="reroute">Lets a test stand between the actors.</param>
    public RunHost(ActorSystem system, Workshop workshop, Func<ActorSystem, Routes, Routes>? reroute = null)
    {
        (_system, Workshop) = (system, workshop);
        var routes = new Routes(system.ActorOf(LocalRegion.Props(workshop)), system.ActorOf(BroadcastReceiver.Props(workshop)));
        _routes = reroute?.Invoke(system, routes) ?? routes;
    }

    public Workshop Workshop { get; }

    /// <summary>Null outside a cluster.</summary>
    public ICrew? Crew { get; set; }

    /// <summary>Runs one epoch. <paramref name="onStarted"/> is given the coordinator, to stop it with.</summary>
    public async Task<RunResult> CoordinateAsync(Assignment assignment, Action<IActorRef>? onStarted, CancellationToken cancellation)
    {
        var coordinator = _system.ActorOf(CoordinatorActor.Props(assignment, Workshop.Compute, _routes, Crew));
        using var stop = cancellation.Register(() => coordinator.Tell(new StopRun(StopReason.Cancelled)));
        onStarted?.Invoke(coordinator);
        coordinator.Tell(new StartRun());
        return await assignment.Outcome.Task.ConfigureAwait(false);
    }
}
