using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Statistics;

/// <summary>What a comparison needs to know of a run besides its row.</summary>
internal sealed record RunReader(
    Func<StoredRun, StoredProblem> ProblemOf,
    Func<StoredRun, long, double?> ValueAt,
    Func<StoredRun, HistoryPoint[]> HistoryOf,
    Func<StoredRun, EvaluationBreakdown> BreakdownOf)
{
    public static RunReader Of(Study study)
    {
        var byId = study.Runs.ToDictionary(run => run.Run.Id);
        return new(
            run => byId[run.Id].Problem,
            (run, evaluations) => byId[run.Id].ValueAt(evaluations),
            run => byId[run.Id].History,
            run => byId[run.Id].Breakdown);
    }

    /// <summary>Loads a whole history only when it is asked for.</summary>
    public static RunReader Of(Store store, string name, IReadOnlyList<StoredRun> runs)
    {
        var problems = Study.ProblemsOf(store, runs);
        var breakdowns = EvaluationBreakdown.Read(store, name);
        Dictionary<long, Dictionary<long, double>> valuesByCount = [];
        Dictionary<long, HistoryPoint[]> histories = [];
        return new(
            run => problems[run.ProblemId],
            ValueAt,
            HistoryOf,
            run => breakdowns.GetValueOrDefault(run.Id, EvaluationBreakdown.None));

        double? ValueAt(StoredRun run, long evaluations)
        {
            if (!valuesByCount.TryGetValue(evaluations, out var values))
                valuesByCount[evaluations] = values = store.Histories.ValuesAt(name, evaluations);
            return values.TryGetValue(run.Id, out double value) ? value : null;
        }

        HistoryPoint[] HistoryOf(StoredRun run)
        {
            if (!histories.TryGetValue(run.Id, out var history))
                histories[run.Id] = history = store.Histories.Of(run.Name).GetValueOrDefault(run.Id, []);
            return history;
        }
    }
}
