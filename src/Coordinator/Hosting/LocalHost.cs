using Akka.Actor;
using Akka.Configuration;
using LsgoActors.Algorithms.Rounds;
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

    /// <summary>Its timers need no finer clock, and waking every 10 ms takes a few percent of a virtual core.</summary>
    private const string CoarseClock = "akka.scheduler.tick-duration = 50ms";

    private readonly ActorSystem _system =
        ActorSystem.Create("lsgo", ConfigurationFactory.ParseString(CoarseClock).WithFallback(Config));

    private long _lastRun;

    /// <param name="threads">Compute threads, and evaluation slots.</param>
    /// <param name="reroute">Lets a test stand between the actors.</param>
    public LocalHost(int threads, Func<ActorSystem, LocalRoutes, LocalRoutes>? reroute = null) =>
        Runs = new RunHost(_system, new ProcessResources(threads), reroute);

    public RunHost Runs { get; }

    /// <summary>Runs without a store.</summary>
    public async Task<RunResult> RunAsync(
        Problem problem, RunSettings settings, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        var run = new RunKey(Interlocked.Increment(ref _lastRun), 0);
        try
        {
            var resources = Runs.Resources.Open(run, problem, settings);
            var job = new EpochJob(resources, Searches.Create(problem, settings), progress);
            return await Runs.CoordinateAsync(job, null, cancellation).ConfigureAwait(false);
        }
        finally
        {
            Runs.Resources.Close(run);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _system.Terminate().ConfigureAwait(false);
        Runs.Resources.Dispose();
    }
}
