using Akka.Actor;
using LsgoActors.Coordinator.Runs;
using LsgoActors.SubpopActor;

namespace LsgoActors.Coordinator.Hosting;

/// <summary>The actors and threads that runs share in one process, be it alone or a node of a cluster.</summary>
internal sealed class RunHost
{
    private readonly ActorSystem _system;
    private readonly LocalRoutes _routes;

    /// <param name="system">Its owner ends it.</param>
    /// <param name="process">Its owner disposes it.</param>
    /// <param name="reroute">Lets a test stand between the actors.</param>
    public RunHost(
        ActorSystem system, ProcessResources process, Func<ActorSystem, LocalRoutes, LocalRoutes>? reroute = null)
    {
        _system = system;
        Resources = process;
        var subpopulations = system.ActorOf(LocalRegion.Props(process));
        var broadcast = system.ActorOf(BroadcastReceiver.Props(process));
        var routes = new LocalRoutes(subpopulations, broadcast);
        _routes = reroute?.Invoke(system, routes) ?? routes;
    }

    public ProcessResources Resources { get; }

    /// <summary>Null outside a cluster.</summary>
    public IClusterView? Cluster { get; set; }

    /// <summary>Runs one epoch. <paramref name="onStarted"/> is given the coordinator, to stop it with.</summary>
    public async Task<RunResult> CoordinateAsync(
        EpochJob job, Action<IActorRef>? onStarted, CancellationToken cancellation)
    {
        var coordinator = _system.ActorOf(CoordinatorActor.Props(job, Resources.Compute, _routes, Cluster));
        using var stop = cancellation.Register(() => coordinator.Tell(new StopRun(StopReason.Cancelled)));
        onStarted?.Invoke(coordinator);
        coordinator.Tell(new StartRun());
        return await job.Outcome.Task.ConfigureAwait(false);
    }
}
