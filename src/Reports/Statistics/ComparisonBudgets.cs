using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Statistics;

/// <summary>After how many evaluations the runs on one problem are compared.</summary>
internal static class ComparisonBudgets
{
    /// <summary>The milestones of the CEC competitions: 1.2e5, 6e5 and 3e6 of 3e6.</summary>
    public static IReadOnlyList<int> Percents { get; } = [4, 20, 100];

    /// <summary>
    /// The least budget that ended a run, so that extending some runs gives them no advantage. Null if the runs have
    /// none.
    /// </summary>
    public static long? Common(IReadOnlyList<StoredRun> runs)
    {
        var spent = runs.Where(run => run is { Status: RunStatus.Finished, StopReason: StopReason.Budget });
        long budget = spent.Min(run => (long?)run.Settings.Budget) ?? runs.Max(run => run.Settings.Budget);
        return budget < Limits.Budget ? budget : null;
    }

    /// <summary>
    /// A history is exact at the milestones of the budget that the run had at the time, and at counts with two
    /// significant digits. So after an extension, a milestone may have to be rounded down.
    /// </summary>
    public static long Milestone(IReadOnlyList<StoredRun> runs, long budget, int percent)
    {
        long count = budget / (100 / percent);
        if (runs.All(run => run.Status != RunStatus.Finished || IsExact(run, count))) return count;
        long unit = 1;
        while (count / unit >= 100) unit *= 10;
        return count / unit * unit;
    }

    private static bool IsExact(StoredRun run, long count)
    {
        long budgetThen = run.EarlierBudgets.FirstOrDefault(budget => budget >= count, run.Settings.Budget);
        return count >= run.Evaluations || count == budgetThen / 25 || count == budgetThen / 5;
    }
}
