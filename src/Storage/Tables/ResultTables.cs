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
    private static readonly string[] Tables =
        ["results", "history", "violation_history", "variable_groups", "subpopulations", "timeline"];

    private static readonly RawSql Counts =
        new("evaluations, grouping_evaluations, failed_evaluations, first_error, noisy, warnings");

    public ProgressTables Progress { get; } = new(database);

    public static void Write(
        SqlTransaction session, long run, RunSummary summary, IReadOnlyDictionary<int, string> homes)
    {
        foreach (string table in Tables) session.Execute($"DELETE FROM {new RawSql(table)} WHERE run = {run}");
        string? bestPoint = summary.BestPoint is null ? null : JsonOf(summary.BestPoint);
        double? infeasibleValue = summary.IsFeasible ? null : summary.BestValue;
        string warnings = JsonSerializer.Serialize([.. summary.Warnings], StoredJson.Default.StringArray);
        session.Execute($"""
            INSERT INTO results (
                run, evaluations, grouping_evaluations, failed_evaluations, first_error, noisy,
                warnings, grouped, best_value, best_x,
                feasible, violation, infeasible_value, constraint_values, objective_outputs)
            VALUES ({run}, {summary.Evaluations}, {summary.GroupingEvaluations}, {summary.FailedEvaluations},
                {summary.FirstError}, {summary.IsNoisy},
                {warnings}, {summary.Structure is not null}, {summary.Score.Value}, {bestPoint},
                {summary.IsFeasible}, {summary.Violation}, {infeasibleValue},
                {JsonOf(summary.Constraints)}, {JsonOf(summary.ObjectiveOutputs)})
            """);
        WriteHistory(session, run, HistoryTable.Values, summary.History);
        WriteHistory(session, run, HistoryTable.Violations, summary.ViolationHistory);
        var groups = summary.Structure?.Groups ?? [];
        var spending = summary.Spending;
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
        var history = ReadHistory(session, run.Id, HistoryTable.Values);
        var violations = ReadHistory(session, run.Id, HistoryTable.Violations);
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
            $"SELECT {Counts}, grouped FROM results WHERE run = {run.Id}",
            row => ReadCounts(row) with
            {
                Structure = row.Flag() ? Decomposition.Of(dimension, groups) : null,
                History = history,
                ViolationHistory = violations,
                Spending = spending,
                Timeline = timeline,
            }).FirstOrDefault() ?? new RunSummary();
        summary = summary.WithBest(BestOf(session, run.Id));
        return ProgressTables.RecentBestOf(session, run.Id) is { } best ? summary.WithLaterBest(best) : summary;
    });

    /// <summary>The best point of a run's stored summary, if it has one.</summary>
    public static EvaluatedPoint? BestOf(SqlTransaction session, long run) => session.Query(
        $"""
        SELECT COALESCE(best_value, infeasible_value), best_x, feasible, violation, constraint_values, objective_outputs
        FROM results WHERE run = {run} AND best_x IS NOT NULL
        """,
        row => new EvaluatedPoint(row.Real(), NumbersIn(row.Text()))
        {
            IsFeasible = row.Flag(),
            Violation = row.Real(),
            Constraints = NumbersIn(row.Text()),
            ObjectiveOutputs = NumbersIn(row.Text()),
        }).FirstOrDefault();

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

    private static void WriteHistory(
        SqlTransaction session, long run, HistoryTable table, IReadOnlyList<HistoryPoint> history) =>
        session.Insert(
            table.Name.Sql,
            ("run", Column(history, _ => run)),
            ("evaluations", Column(history, point => point.Evaluations)),
            (table.Column.Sql, Column(history, point => point.BestValue)));

    private static List<HistoryPoint> ReadHistory(SqlTransaction session, long run, HistoryTable table) =>
        session.Query(
            $"SELECT evaluations, {table.Column} FROM {table.Name} WHERE run = {run} ORDER BY evaluations",
            row => new HistoryPoint(row.Long(), row.Real()));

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

    private static string JsonOf(double[] numbers) => JsonSerializer.Serialize(numbers, StoredJson.Default.DoubleArray);

    private static double[] NumbersIn(string json) => JsonSerializer.Deserialize(json, StoredJson.Default.DoubleArray)!;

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

    private sealed record HistoryTable(RawSql Name, RawSql Column)
    {
        public static HistoryTable Values { get; } = new(new("history"), new("best_value"));

        public static HistoryTable Violations { get; } = new(new("violation_history"), new("least_violation"));
    }
}
