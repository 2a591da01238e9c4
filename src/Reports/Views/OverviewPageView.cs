using LsgoActors.Reports.Statistics;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Views;

/// <summary>What the dashboard's first page is drawn from.</summary>
internal static class OverviewPageView
{
    private const int MostEnded = 500;
    private const int MostEvents = 100;

    /// <param name="store">Null if there is none yet.</param>
    /// <param name="shown">Its location, without any password.</param>
    public static object Overview(Store? store, string shown)
    {
        var runs = store?.Definitions.All() ?? [];
        var entries = runs
            .GroupBy(run => run.Experiment ?? run.Name, (_, same) => same.ToArray())
            .ToLookup(StoredRuns.OverallStatus);
        var ended = entries
            .Where(alike => !alike.Key.IsOpen())
            .SelectMany(alike => alike)
            .OrderByDescending(entry => entry.Max(run => run.Ended ?? run.Created))
            .ToList();
        var nodes = store?.Nodes.All() ?? [];
        var warned = store?.Results.WithWarnings() ?? [];
        return new
        {
            Store = shown,
            Exists = store is not null,
            Counts = ProgressView.Counts(runs),
            Infeasible = runs.Count(run => run.HasFinishedInfeasible()),
            Experiments = entries[RunStatus.Running].Where(entry => entry[0].Experiment is not null).Select(Describe),
            Running = store is null ? [] : WorkQueueView.Running(store, runs),
            Waiting = entries[RunStatus.Waiting].Select(Describe),
            Obstacles = store is null ? [] : store.Obstacles(runs),
            Ended = ended.Take(MostEnded).Select(Describe),
            Warned = runs.Where(run => warned.Contains(run.Id)).Select(run => run.Experiment ?? run.Name).Distinct(),
            Older = Math.Max(0, ended.Count - MostEnded),
            Nodes = nodes.Where(node => node.Address is not null || node.SeemsAlive).Select(Describe),
            Events = (store?.Events.List(null) ?? []).TakeLast(MostEvents),
        };
    }

    private static object Describe(StoredRun[] entry) =>
        entry[0].Experiment is { } name ? ProgressView.OfExperiment(name, entry) : ProgressView.OfRun(entry[0]);

    private static object Describe(StoredNode node) => new
    {
        node.Name,
        node.Host,
        Status = StateOf(node),
        node.Threads,
        node.Load.Busy,
        node.Runs,
        node.Load.Subpopulations,
        node.Load.Evaluations,
    };

    private static string StateOf(StoredNode node) => node switch
    {
        { SeemsAlive: false } => "lost",
        { Address: null } => "local",
        { IsMember: true } => "up",
        _ => "joining",
    };
}
