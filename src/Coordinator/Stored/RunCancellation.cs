using System.Diagnostics;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Coordinator.Stored;

internal static class RunCancellation
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    /// <summary>
    /// Cancels a run or an experiment, gives the owners some time to checkpoint, and returns the runs as they then are.
    /// </summary>
    /// <exception cref="InvalidInputException">There is nothing of this name.</exception>
    public static async Task<List<StoredRun>> CancelAsync(Store store, string name, CancellationToken cancellation)
    {
        store.Definitions.Named(name);
        store.Runs.Cancel(name);
        long start = Stopwatch.GetTimestamp();
        while (true)
        {
            foreach (var dead in store.Nodes.All().Where(node => node.Process.IsGone))
                store.Nodes.Remove(dead, "has died");
            var runs = store.Definitions.Named(name);
            if (runs.All(run => run.Node is null)) return runs;
            if (Stopwatch.GetElapsedTime(start) > LongestWait)
            {
                // An owner that is dead, on a machine where nobody can see that, would keep the run open for good.
                var silent = store.Nodes.All().Where(node => !node.SeemsAlive && runs.Any(run => run.Node == node.Id));
                foreach (var node in silent) store.Nodes.Remove(node, "was silent");
                return store.Definitions.Named(name);
            }
            await Task.Delay(StoreClient.BeatInterval / 2, cancellation).ConfigureAwait(false);
        }
    }
}
