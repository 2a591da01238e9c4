using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Views;

/// <summary>The work that is under way.</summary>
internal static class WorkQueueView
{
    /// <summary>Histories are read anew at every refresh.</summary>
    private const int MostHistories = 20;

    public static List<object> Running(Store store, IEnumerable<StoredRun> runs)
    {
        var running = runs.Where(run => run.Status == RunStatus.Running).OrderBy(run => run.Experiment is not null);
        return [.. running.Select(Describe)];

        object Describe(StoredRun run, int place)
        {
            var history = place < MostHistories ? store.Histories.Of(run.Name).GetValueOrDefault(run.Id, []) : null;
            return ProgressView.OfRun(run, history);
        }
    }
}
