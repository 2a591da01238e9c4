using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Tests.Support;

/// <summary>Stores finished runs that were never made, so that what is shown of them depends on no solver.</summary>
internal static class InventedRuns
{
    public static void Keep(string location, string name, Problem problem, RunSummary summary)
    {
        var settings = Presets.Resolve(problem, ActorRuns.Options("auto", Math.Max(1, summary.Evaluations)));
        using var store = Store.Open(location);
        var run = store.Definitions.Add(
            new NewRun(name, RunDefinitions.Describe(problem, ProblemRecipe.Function), settings, null),
            "1",
            isForCluster: false);
        store.Runs.End(run.Key, new RunResult(settings, summary, StopReason.Budget, TimeSpan.FromSeconds(1)), null);
    }
}
