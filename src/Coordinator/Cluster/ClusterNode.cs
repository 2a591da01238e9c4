using LsgoActors.Coordinator.Cluster.Security;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Shared;
using LsgoActors.Storage;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>
/// A process that serves a cluster until it is told to stop. Whenever the cluster drops it, it joins again as a new
/// member.
/// </summary>
internal sealed class ClusterNode(NodeOptions options)
{
    private const int LongestPauseSeconds = 30;

    public async Task RunAsync(CancellationToken stop)
    {
        Check();
        var listener = Listener.Of(options);
        listener.CheckFree();
        var log = options.Log ?? (_ => { });
        var storeRetry = new StoreRetry(log);
        try
        {
            var opening = BlockingWork.Start(() => storeRetry.Try(() => Store.Open(options.Store, log), stop));
            using var store = await opening.ConfigureAwait(false);
            int pause = 0;
            while (!stop.IsCancellationRequested)
            {
                var joining =
                    BlockingWork.Start(() => ClusterMembership.Begin(options, listener, store, storeRetry, log, stop));
                var membership = await joining.ConfigureAwait(false);
                await using (membership.ConfigureAwait(false))
                {
                    if (await membership.ServeAsync(stop).ConfigureAwait(false) is not { } why) return;
                    log($"{why} Joining again.");
                }
                pause = membership.HasJoined ? 1 : Math.Min((2 * pause) + 1, LongestPauseSeconds);
                var pausing = Task.Delay(TimeSpan.FromSeconds(pause), stop);
                await pausing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        catch (StoreException away) when (away.IsTransient && stop.IsCancellationRequested)
        {
            // It was still waiting for the store, and so has nothing to hand back.
        }
    }

    private void Check()
    {
        if (options.Threads is < 1 or > Limits.Threads)
        {
            throw new InvalidInputException(
                $"The number of threads must be from 1 to {Text.Count(Limits.Threads)}, "
                + $"but is {Text.Count(options.Threads)}.");
        }
        if (options.Data is { } data && !Directory.Exists(data))
            throw new InvalidInputException($"The data directory {Text.QuoteLong(data)} does not exist.");
        foreach (var problem in options.Problems) problem.Validate();
        var repeated = options.Problems.CountBy(problem => problem.Name).FirstOrDefault(name => name.Value > 1);
        if (repeated.Key is { } twice)
        {
            throw new InvalidInputException(
                $"Two of the node's problems have the name {Text.Quote(twice)}. Give each a Name of its own.");
        }
    }
}
