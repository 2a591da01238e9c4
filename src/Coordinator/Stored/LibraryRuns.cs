using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Problems;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Coordinator.Stored;

/// <summary>Stored runs of .NET functions. The same call starts one, resumes it, or returns its result.</summary>
internal static class LibraryRuns
{
    public static async Task<RunResult> RunAsync(
        Problem problem,
        RunOptions options,
        IProgress<RunProgress>? progress,
        CancellationToken cancellation,
        TimeSpan? checkpointInterval = null)
    {
        RunDefinitions.CheckName(options.Name);
        using var store = await BlockingWork.Start(() => Store.Open(options.Store!)).ConfigureAwait(false);
        var preparing = BlockingWork.Start(() => Prepare(store, problem, options, isForCluster: false));
        var (run, hasWork) = await preparing.ConfigureAwait(false);
        if (!hasWork) return store.Results.Of(run);
        var host = new LocalHost(options.Threads);
        await using (host.ConfigureAwait(false))
        {
            var interval = checkpointInterval ?? StoreClient.UsualCheckpointInterval;
            var client = new StoreClient(store, host.Runs, Ignore) { CheckpointInterval = interval };
            await using (client.ConfigureAwait(false))
                return await client.RunAsync(run, problem, progress, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>Blocks until the cluster has ended the run.</summary>
    public static RunResult Submit(
        Problem problem, RunOptions options, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        RunDefinitions.CheckName(options.Name);
        if (options.Store is null) throw new InvalidInputException("A run for the cluster needs the cluster's Store.");
        using var store = Store.Open(options.Store);
        var queued = Prepare(store, problem, options, isForCluster: true).Run;
        var ended = new RunWatcher(store, Ignore).FollowRun(queued, progress, cancellation);
        return store.Results.Of(ended);
    }

    /// <summary>Events are in the store, where <c>lsgo status</c> shows them.</summary>
    private static void Ignore(string notice)
    {
    }

    private static (StoredRun Run, bool HasWork) Prepare(
        Store store, Problem problem, RunOptions options, bool isForCluster)
    {
        if (options.Name is null || store.Definitions.Find(options.Name) is not { } stored)
        {
            var described = RunDefinitions.Describe(problem, ProblemRecipe.Function);
            var added = new NewRun(options.Name, described, Presets.Resolve(problem, options), Command: null);
            return (store.Definitions.Add(added, ProductInfo.Version, isForCluster), true);
        }
        var settings = Presets.Resolve(problem, options with { Seed = options.Seed ?? stored.Settings.Seed });
        var problemChanges = RunDefinitions.Changes(store.Definitions.ProblemOf(stored), problem, isFunction: true);
        RunResumer.RefuseIfChanged(stored, [.. problemChanges, .. RunDefinitions.Changes(stored.Settings, settings)]);
        var extension = new RunExtension(options.Budget, options.TimeLimit);
        if (RunResumer.Unfinished([stored], extension) is not [var run]) return (stored, false);
        var resumer = new RunResumer(store, Ignore, CancellationToken.None);
        return (isForCluster ? resumer.Reopen([run], isForCluster).FirstOrDefault(run) : resumer.Take(run), true);
    }
}
