using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Views;

/// <summary>
/// When some runs will have ended, if each spends its budget at the pace so far and as many go on at once as now.
/// </summary>
internal static class QueueTimeLeft
{
    /// <summary>In seconds. Null if none is running, or nothing tells yet.</summary>
    public static double? Of(IReadOnlyList<StoredRun> runs)
    {
        int running = runs.Count(run => run.Status == RunStatus.Running);
        if (running == 0) return null;
        var ofPair = Paces(runs, run => (run.Problem, run.Algorithm));
        var ofAlgorithm = Paces(runs, run => run.Algorithm);
        double? ofAll = PaceOf(runs);
        double[] seconds = [.. runs.Where(run => run.Status.IsOpen()).Select(run => SecondsFor(run, LikelyPace(run)))];
        double left = Math.Max(seconds.Max(), seconds.Sum() / running);
        return double.IsFinite(left) ? left : null;

        double? LikelyPace(StoredRun run) =>
            PaceOf([run]) ?? ofPair[(run.Problem, run.Algorithm)] ?? ofAlgorithm[run.Algorithm] ?? ofAll;
    }

    private static double SecondsFor(StoredRun run, double? pace)
    {
        double? toBudget = run.Settings.Budget < Limits.Budget ? (run.Settings.Budget - run.Evaluations) * pace : null;
        double? toLimit = (run.Settings.TimeLimit - run.Elapsed)?.TotalSeconds;
        return Math.Max(0, Math.Min(toBudget ?? double.PositiveInfinity, toLimit ?? double.PositiveInfinity));
    }

    private static Dictionary<TKey, double?> Paces<TKey>(IEnumerable<StoredRun> runs, Func<StoredRun, TKey> key)
        where TKey : notnull => runs.GroupBy(key).ToDictionary(alike => alike.Key, alike => PaceOf([.. alike]));

    /// <summary>Seconds for each evaluation.</summary>
    private static double? PaceOf(IReadOnlyList<StoredRun> runs)
    {
        double evaluations = runs.Sum(run => (double)run.Evaluations);
        return evaluations > 0 ? runs.Sum(run => run.Elapsed.TotalSeconds) / evaluations : null;
    }
}
