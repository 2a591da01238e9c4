using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Views;

/// <summary>The work that is under way.</summary>
internal static class WorkQueueView
{
    /// <summary>Histories are read anew at every refresh.</summary>
    private const int MostHistories = 20;

    public static List<object> Running(Store store, IEnumerable<StoredRun> runs) =>
    [
        .. runs.Where(run => run.Status == RunStatus.Running).OrderBy(run => run.Experiment is not null)
            .Select((run, place) => ProgressView.OfRun(run, place < MostHistories ? store.Histories.Of(run.Name).GetValueOrDefault(run.Id, []) : null)),
    ];
}
