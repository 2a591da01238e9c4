using LsgoActors.Shared;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Storage.Records;

/// <summary>How several runs stand together, such as those of an experiment.</summary>
internal static class StoredRuns
{
    private static readonly RunStatus[] FurthestFirst =
    [
        RunStatus.Running, RunStatus.Waiting, RunStatus.Interrupted,
        RunStatus.Cancelled, RunStatus.Failed, RunStatus.Finished,
    ];

    /// <summary>
    /// That of the run that is furthest from having finished. Pending runs that nobody works through have been
    /// interrupted.
    /// </summary>
    public static RunStatus OverallStatus(this IEnumerable<StoredRun> runs) =>
        FurthestFirst[runs.Min(run => RankOf(run.Status))];

    /// <summary>As in "2 running, 1,200 finished".</summary>
    public static string Tally(this IEnumerable<StoredRun> runs)
    {
        var counts = runs.CountBy(run => run.Status).OrderBy(count => count.Key);
        return string.Join(", ", counts.Select(count => $"{Text.Count(count.Value)} {count.Key.Word()}"));
    }

    private static int RankOf(RunStatus status) =>
        Array.IndexOf(FurthestFirst, status == RunStatus.Pending ? RunStatus.Interrupted : status);
}
