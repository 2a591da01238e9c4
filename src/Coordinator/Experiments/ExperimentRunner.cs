using LsgoActors.Coordinator.Stored;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Coordinator.Experiments;

internal static class ExperimentRunner
{
    /// <summary>
    /// Works through runs in their order, one for each thread at a time. One that fails or is taken away stops no
    /// other.
    /// </summary>
    /// <returns>The runs that failed. If the store was the cause, it may not know.</returns>
    public static async Task<List<RunResult>> RunAsync(
        StoreClient client, IEnumerable<StoredRun> runs, Func<StoredRun, Problem> load, CancellationToken interrupt)
    {
        List<RunResult> failures = [];
        var problems = new ProblemCache(load);
        var limit = new ParallelOptions { MaxDegreeOfParallelism = client.Node.Threads };
        var untilInterrupted = runs.TakeWhile(_ => !interrupt.IsCancellationRequested);
        await Parallel.ForEachAsync(untilInterrupted, limit, async (run, _) =>
        {
            using var cached = problems.Acquire(run);
            try
            {
                var driver = new RunDriver(client, run, cached.Problem, progress: null, interrupt);
                var result = await driver.RunAsync().ConfigureAwait(false);
                if (result.StopReason != StopReason.Failed) return;
                lock (failures) failures.Add(result);
            }
            catch (SupersededException)
            {
                // It was cancelled before its turn, or is someone else's now. The store says which.
            }
        }).ConfigureAwait(false);
        return failures;
    }
}
