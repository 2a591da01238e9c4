using Akka.Actor;
using Akka.Configuration;
using LsgoActors.Coordinator.Runs;
using LsgoActors.Shared.Runs;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Coordinator.Hosting;

/// <summary>Runs the actors in this process. It can hold many runs at once.</summary>
internal sealed class LocalHost : IAsyncDisposable
{
    /// <summary>The host program owns the console and the process's end.</summary>
    public static readonly Config Config = ConfigurationFactory.ParseString($$"""
        akka {
          loggers = []
          loglevel = OFF
          stdout-loglevel = OFF
          log-dead-letters = off
          coordinated-shutdown { run-by-clr-shutdown-hook = off, run-by-actor-system-terminate = off }
        }
        {{RunDispatcher.Hocon}}
        """);

    private readonly ActorSystem _system = ActorSystem.Create("lsgo", Config);
    private readonly Workshop _workshop;
    private readonly Routes _routes;
    private long _lastRun;

    /// <param name="threads">Compute threads, and evaluation slots.</param>
    /// <param name="reroute">Lets a test stand between the actors.</param>
    public LocalHost(int threads, Func<ActorSystem, Routes, Routes>? reroute = null)
    {
        _workshop = new Workshop(threads);
        var routes = new Routes(_system.ActorOf(LocalRegion.Props(_workshop)), _system.ActorOf(BroadcastReceiver.Props(_workshop)));
        _routes = reroute?.Invoke(_system, routes) ?? routes;
    }

    public async Task<RunResult> RunAsync(Problem problem, RunSettings settings, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        long run = Interlocked.Increment(ref _lastRun);
        var outcome = new TaskCompletionSource<RunResult>(TaskCreationOptions.RunContinuationsAsynchronously);
        var assignment = new Assignment(run, _workshop.Open(run, problem, settings), progress, outcome);
        var coordinator = _system.ActorOf(CoordinatorActor.Props(assignment, _workshop.Compute, _routes));
        try
        {
            using var stop = cancellation.Register(() => coordinator.Tell(new StopRun(StopReason.Cancelled)));
            coordinator.Tell(new StartRun());
            return await outcome.Task.ConfigureAwait(false);
        }
        finally
        {
            _workshop.Close(run);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _system.Terminate().ConfigureAwait(false);
        _workshop.Dispose();
    }
}
