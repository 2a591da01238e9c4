using System.Diagnostics;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Benchmarks.Rig;

/// <summary>
/// A run in this process as <c>lsgo run</c> makes it, on one thread: from claiming it to storing its result.
/// </summary>
/// <param name="Result">What it found.</param>
/// <param name="Seconds">By the clock.</param>
/// <param name="TurnSeconds">The part of that in turns.</param>
/// <param name="CheckpointSeconds">How long it stood still for checkpoints.</param>
/// <param name="Checkpoints">How many it wrote, if it has kept the last.</param>
internal sealed record HostedRun(
    RunResult Result, double Seconds, double TurnSeconds, double CheckpointSeconds, long Checkpoints)
{
    public static HostedRun Of(
        string location, ProblemRecipe recipe, RunOptions options, TimeSpan? checkpointInterval = null)
    {
        var interval = checkpointInterval ?? StoreClient.UsualCheckpointInterval;
        return MeasureAsync(location, recipe, options, interval).GetAwaiter().GetResult();
    }

    private static async Task<HostedRun> MeasureAsync(
        string location, ProblemRecipe recipe, RunOptions options, TimeSpan checkpointInterval)
    {
        using var store = Store.Open(location);
        var problem = recipe.ToProblem();
        var settings = Presets.Resolve(problem, options);
        var definition = new NewRun(null, RunDefinitions.Describe(problem, recipe), settings, null);
        var run = store.Definitions.Add(definition, ProductInfo.Version, isForCluster: false);
        await using var host = new LocalHost(threads: 1);
        await using var client = new StoreClient(store, host.Runs, Console.Error.WriteLine)
        {
            CheckpointInterval = checkpointInterval,
        };

        var clock = Stopwatch.StartNew();
        var result = await client.RunAsync(run, problem, null, CancellationToken.None);
        double seconds = clock.Elapsed.TotalSeconds;
        if (result.Evaluations != options.Budget)
            throw new MeasurementException($"A run of {problem.Name} ended early: {result}");
        double turnSeconds = host.Runs.Resources.TurnTime.TotalSeconds;
        long checkpoints = store.Checkpoints.Load(run.Id).FirstOrDefault()?.Number ?? 0;
        return new HostedRun(result, seconds, turnSeconds, client.CheckpointTime.TotalSeconds, checkpoints);
    }
}
