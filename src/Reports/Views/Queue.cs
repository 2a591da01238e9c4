using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Views;

/// <summary>The work that is under way or waiting.</summary>
internal static class Queue
{
    /// <summary>Histories are read anew at every refresh.</summary>
    private const int MostHistories = 20;

    public static List<object> Running(Store store, IEnumerable<StoredRun> runs) =>
    [
        .. runs.Where(run => run.Status == RunStatus.Running).OrderBy(run => run.Experiment is not null)
            .Select((run, place) => Progress.OfRun(run, place < MostHistories ? store.Histories.Of(run.Name).GetValueOrDefault(run.Id, []) : null)),
    ];

    /// <summary>Why the cluster has not taken these runs, if there is a reason other than that it is busy.</summary>
    public static List<string> Obstacles(Store store, IEnumerable<StoredRun> runs)
    {
        var waiting = runs.Where(run => run.Status == RunStatus.Waiting).Select(run => run.Id).ToHashSet();
        if (waiting.Count == 0) return [];
        if (!store.Nodes.All().Any(node => node.IsMember && node.SeemsAlive)) return ["Waiting for a node: none is running. Start one with 'lsgo node' on the same store."];
        return [.. store.Runs.Refusals().Where(refusal => waiting.Contains(refusal.Run)).Select(refusal => refusal.Reason).Distinct()];
    }
}
