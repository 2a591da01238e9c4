using System.Text.Json;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;
using LsgoActors.Storage.Sql;

namespace LsgoActors.Storage.Tables;

/// <summary>
/// Each run's summary, as of its latest checkpoint or its end. It is replaced whole, so a replay adds no row twice.
/// </summary>
internal sealed class ResultTables(Database database)
{
    private static readonly string[] Tables = ["results", "history", "variable_groups", "subpopulations", "timeline"];

    private static readonly RawSql Counts =
        new("evaluations, grouping_evaluations, failed_evaluations, first_error, noisy, warnings");

    public ProgressTables Progress { get; } = new(database);

    public static void Write(
        SqlTransaction session, long run, RunSummary summary, IReadOnlyDictionary<int, string> homes)
    {
        foreach (string table in Tables) session.Execute($"DELETE FROM {new RawSql(table)} WHERE run = {run}");
        string? bestPoint = summary.BestPoint is null
            ? null
            : JsonSerializer.Serialize(summary.BestPoint, StoredJson.Default.DoubleArray);
        string warnings = JsonSerializer.Serialize([.. summary.Warnings], StoredJson.Default.StringArray);
        session.Execute($"""
            INSERT INTO results (
                run, evaluations, grouping_evaluations, failed_evaluations, first_error, noisy,
                warnings, grouped, best_value, best_x)
            VALUES ({run}, {summary.Evaluations}, {summary.GroupingEvaluations}, {summary.FailedEvaluations},
                {summary.FirstError}, {summary.IsNoisy},
                {warnings}, {summary.Structure is not null}, {summary.BestValue}, {bestPoint})
            """);
        var history = summary.History;
        var groups = summary.Structure?.Groups ?? [];
        var spending = summary.Spending;
        session.Insert(
            "history",
            ("run", Column(history, _ => run)),
            ("evaluations", Column(history, point => point.Evaluations)),
            ("best_value", Column(history, point => point.BestValue)));
        session.Insert(
            "variable_groups",
            ("run", Column(groups, _ => run)),
            ("number", Numbers(groups.Length)),
            ("variables", Column(groups, JsonOf)));
        session.Insert(
            "subpopulations",
            ("run", Column(spending, _ => run)),
            ("number", Numbers(spending.Count)),
            ("id", Column(spending, share => share.Subpopulation)),
            ("kind", Column(spending, share => share.Kind)),
            ("size", Column(spending, share => share.Size)),
            ("first_variable", Column(spending, share => share.FirstVariable)),
            ("turns", Column(spending, share => share.Turns)),
            ("evaluations", Column(spending, share => share.Evaluations)),
            ("gain", Column(spending, share => share.Gain)),
            ("node", Column(spending, share => homes.GetValueOrDefault(share.Subpopulation))),
            ("variables", Column(spending, share => share.Variables is null ? null : JsonOf(share.Variables))));
        WriteTimeline(session, run, summary.Timeline);
        ProgressTables.OnSummaryWritten(session, run, summary);
    }

    /// <summary>The run with its latest counts. Its stop reason means nothing while its status is open.</summary>
    public RunResult Of(StoredRun run)
    {
        var saved = SummaryOf(run);
        var latest = saved with
        {
            // Another node may store a point before the run's owner has counted it.
            Evaluations = Math.Max(Math.Max(saved.Evaluations, run.Evaluations), saved.BestPoint is null ? 0 : 1),
            FailedEvaluations = Math.Max(saved.FailedEvaluations, run.FailedEvaluations),
        };
        return new(run.Settings, latest, run.StopReason ?? StopReason.Cancelled, run.Elapsed, run.Error)
        {
            Name = run.Name,
            Status = run.Status,
            RecentEvaluations = latest.Evaluations - saved.Evaluations,
        };
    }

    /// <summary>
    /// The best point is the latest. All else is as of the last checkpoint, and empty before the first.
    /// </summary>
    public RunSummary SummaryOf(StoredRun run) => database.Read(session =>
    {
        int dimension = (int)(session.Number($"SELECT dimension FROM problems WHERE id = {run.ProblemId}") ?? 0);
        var groups = session.Query(
            $"SELECT variables FROM variable_groups WHERE run = {run.Id} ORDER BY number",
            row => VariablesIn(row.Text()));
        var history = session.Query(
            $"SELECT evaluations, best_value FROM history WHERE run = {run.Id} ORDER BY evaluations",
            row => new HistoryPoint(row.Long(), row.Real()));
        var spending = session.Query(
            $"""
            SELECT id, kind, size, first_variable, turns, evaluations, gain, variables FROM subpopulations
            WHERE run = {run.Id} ORDER BY number
            """,
            row => new SubpopulationSpending(
                row.Int(), row.Text(), row.Int(), row.Int(), row.Long(), row.Long(), row.Real())
            {
                Variables = row.MaybeText() is { } variables ? VariablesIn(variables) : null,
            });
        var timeline = session.Query(
            $"""
            SELECT kind, subpopulation, first_variable, size, step, evaluations, gains FROM timeline
            WHERE run = {run.Id} ORDER BY number
            """,
            ReadTrack);
        var summary = session.Query(
            $"SELECT {Counts}, grouped, best_value, best_x FROM results WHERE run = {run.Id}",
            row => ReadCounts(row) with
            {
                Structure = row.Flag() ? Decomposition.Of(dimension, groups) : null,
                BestValue = row.MaybeReal(),
                BestPoint = row.MaybeText() is { } point
                    ? JsonSerializer.Deserialize(point, StoredJson.Default.DoubleArray)
                    : null,
                History = history,
                Spending = spending,
                Timeline = timeline,
            }).FirstOrDefault() ?? new RunSummary();
        return ProgressTables.RecentBestOf(session, run.Id) is { } best
            ? summary with { BestValue = best.Value, BestPoint = best.Point }
            : summary;
    });

    /// <summary>Only the counts and warnings of each summary of a run or an experiment, by the run's id.</summary>
    public Dictionary<long, RunSummary> CountsOf(string name) => database.Read(session => session.Query(
        $"""
        SELECT run, {Counts} FROM results
        WHERE run IN (SELECT id FROM runs WHERE name = {name} OR experiment = {name})
        """,
        row => (row.Long(), ReadCounts(row)))).ToDictionary();

    /// <summary>How many subpopulations of each run have had an evaluation, by the run's id.</summary>
    public Dictionary<long, long> ActiveSubpopulationsOf(string name) => database.Read(session => session.Query(
        $"""
        SELECT run, COUNT(*) FROM subpopulations
        WHERE evaluations > 0 AND run IN (SELECT id FROM runs WHERE name = {name} OR experiment = {name}) GROUP BY run
        """,
        row => (row.Long(), row.Long()))).ToDictionary();

    /// <summary>The ids of the runs that have warnings.</summary>
    public HashSet<long> WithWarnings() =>
        [.. database.Read(session => session.Query(
            $"SELECT run FROM results WHERE warnings <> '[]'", row => row.Long()))];

    /// <summary>
    /// The node of each subpopulation at the latest checkpoint. Empty unless the run is spread over a cluster.
    /// </summary>
    public Dictionary<int, string> HomesOf(StoredRun run) => database.Read(session => session.Query(
        $"SELECT id, node FROM subpopulations WHERE run = {run.Id} AND node IS NOT NULL",
        row => (row.Int(), row.Text()))).ToDictionary();

    private static void WriteTimeline(SqlTransaction session, long run, IReadOnlyList<TimelineTrack> tracks)
    {
        var json = StoredJson.Default;
        session.Insert(
            "timeline",
            ("run", Column(tracks, _ => run)),
            ("number", Numbers(tracks.Count)),
            ("kind", Column(tracks, track => track.Kind)),
            ("subpopulation", Column(tracks, track => track.Subpopulation)),
            ("first_variable", Column(tracks, track => track.FirstVariable)),
            ("size", Column(tracks, track => track.Size)),
            ("step", Column(tracks, track => track.Step)),
            ("evaluations", Column(tracks, track => JsonSerializer.Serialize(track.Evaluations, json.Int64Array))),
            ("gains", Column(tracks, track => JsonSerializer.Serialize(track.Gains, json.DoubleArray))));
    }

    private static string JsonOf(int[] variables) => JsonSerializer.Serialize(variables, StoredJson.Default.Int32Array);

    private static int[] VariablesIn(string json) => JsonSerializer.Deserialize(json, StoredJson.Default.Int32Array)!;

    private static TimelineTrack ReadTrack(SqlRow row) => new(
        row.Text(),
        (int?)row.MaybeLong(),
        row.Int(),
        row.Int(),
        row.Long(),
        JsonSerializer.Deserialize(row.Text(), StoredJson.Default.Int64Array)!,
        JsonSerializer.Deserialize(row.Text(), StoredJson.Default.DoubleArray)!);

    private static RunSummary ReadCounts(SqlRow row) => new()
    {
        Evaluations = row.Long(),
        GroupingEvaluations = row.Long(),
        FailedEvaluations = row.Long(),
        FirstError = row.MaybeText(),
        IsNoisy = row.Flag(),
        Warnings = JsonSerializer.Deserialize(row.Text(), StoredJson.Default.StringArray) ?? [],
    };

    private static TValue[] Column<TRow, TValue>(IEnumerable<TRow> rows, Func<TRow, TValue> value) =>
        [.. rows.Select(value)];

    private static int[] Numbers(int count) => [.. Enumerable.Range(0, count)];
}
