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
        Problem problem, RunOptions options, IProgress<RunProgress>? progress, CancellationToken cancellation, TimeSpan? checkpointInterval = null)
    {
        RunDefinitions.CheckName(options.Name);
        using var store = await BlockingWork.Start(() => Store.Open(options.Store!)).ConfigureAwait(false);
        var (run, hasWork) = await BlockingWork.Start(() => Prepare(store, problem, options, isForCluster: false)).ConfigureAwait(false);
        if (!hasWork) return store.Results.Of(run);
        var host = new LocalHost(options.Threads);
        await using (host.ConfigureAwait(false))
        {
            var client = new StoreClient(store, host.Runs, Ignore) { CheckpointInterval = checkpointInterval ?? StoreClient.UsualCheckpointInterval };
            await using (client.ConfigureAwait(false)) return await client.RunAsync(run, problem, progress, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>Blocks until the cluster has ended the run.</summary>
    public static RunResult Submit(Problem problem, RunOptions options, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        RunDefinitions.CheckName(options.Name);
        using var store = Store.Open(options.Store ?? throw new InvalidInputException("A run for the cluster needs the cluster's Store."));
        var run = new RunWatcher(store, Ignore).Run(Prepare(store, problem, options, isForCluster: true).Run, progress, cancellation);
        return store.Results.Of(run);
    }

    /// <summary>Events are in the store, where <c>lsgo status</c> shows them.</summary>
    private static void Ignore(string notice)
    {
    }

    private static (StoredRun Run, bool HasWork) Prepare(Store store, Problem problem, RunOptions options, bool isForCluster)
    {
        if (options.Name is null || store.Definitions.Find(options.Name) is not { } stored)
        {
            var added = new NewRun(options.Name, RunDefinitions.Describe(problem, ProblemRecipe.Function), Presets.Resolve(problem, options), null);
            return (store.Definitions.Add(added, ProductInfo.Version, isForCluster), true);
        }
        var settings = Presets.Resolve(problem, options with { Seed = options.Seed ?? stored.Settings.Seed });
        RunResumer.Refuse(stored, [.. RunDefinitions.Changes(store.Definitions.ProblemOf(stored), problem, isFunction: true), .. RunDefinitions.Changes(stored.Settings, settings)]);
        if (RunResumer.Unfinished([stored], new RunExtension(options.Budget, options.TimeLimit)) is not [var run]) return (stored, false);
        var resumption = new RunResumer(store, Ignore, CancellationToken.None);
        return (isForCluster ? resumption.Reopen([run], isForCluster).FirstOrDefault(run) : resumption.Take(run), true);
    }
}
