using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Statistics;

/// <summary>How lists of runs tell of constraints. A stored run has a best value only once it is feasible.</summary>
internal static class Feasibility
{
    /// <summary>The least violation of an infeasible run, 0 for a feasible one, and null without any point.</summary>
    public static double? ListedViolation(this StoredRun run) => run.BestValue is null ? run.Violation : 0;

    public static bool HasFinishedInfeasible(this StoredRun run) =>
        run is { Status: RunStatus.Finished, IsInfeasible: true };
}
