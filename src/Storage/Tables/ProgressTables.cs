using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;
using LsgoActors.Storage.Sql;

namespace LsgoActors.Storage.Tables;

/// <summary>
/// How far runs have come since their checkpoints. A run has a row in <c>best_points</c> only while that point is
/// better than the one in its stored summary.
/// </summary>
internal sealed class ProgressTables(Database database)
{
    /// <summary>Stores the counts. It leaves alone the runs that have moved on.</summary>
    public void Report(IEnumerable<(RunKey Run, RunProgress Progress)> runs) => database.Write(session =>
        runs.OrderBy(each => each.Run.Id).Sum(each => Report(session, each.Run, each.Progress)));

    /// <summary>
    /// Stores a point with its value, unless the store has one as good. Any node of the epoch may call it.
    /// </summary>
    /// <exception cref="SupersededException">The epoch has been raised.</exception>
    public void Offer(RunKey run, EvaluatedPoint best) => database.Write(session =>
    {
        RunTransitions.Fence(session, run);
        var scores = session.Query(
            $"""
            SELECT best_value, least_violation FROM best_points WHERE run = {run.Id}
            UNION ALL SELECT best_value, CASE WHEN NOT feasible THEN violation END FROM results WHERE run = {run.Id}
            """,
            ReadScore);
        bool maximize = Maximizes(session, run.Id);
        if (!scores.All(stored => best.Score.IsBetterThan(stored, maximize))) return 0;

        var (value, violation) = best.Score;
        session.Execute($"DELETE FROM best_points WHERE run = {run.Id}");
        session.Execute($"""
            INSERT INTO best_points (run, best_value, least_violation, data)
            VALUES ({run.Id}, {value}, {violation}, {StoredPoint.ToBytes(best)})
            """);
        return session.Execute(
            $"UPDATE runs SET best_value = {value}, least_violation = {violation} WHERE id = {run.Id}");
    });

    /// <summary>The best point that the store has of a run, if any.</summary>
    public EvaluatedPoint? BestOf(long run) =>
        database.Read(session => RecentBestOf(session, run) ?? ResultTables.BestOf(session, run));

    /// <summary>
    /// The failed evaluations of an experiment's runs, and why the first run that has some says they failed.
    /// </summary>
    public (long Count, string? FirstError) FailuresOf(string experiment) => database.Read(session => session.Query(
        $"""
        SELECT CAST(COALESCE(SUM(failed_evaluations), 0) AS BIGINT), (
            SELECT error FROM runs WHERE experiment = {experiment} AND failed_evaluations > 0 AND error IS NOT NULL
            ORDER BY id LIMIT 1)
        FROM runs WHERE experiment = {experiment}
        """,
        row => (row.Long(), row.MaybeText())))[0];

    /// <summary>Null unless the run has an intact point that is better than its stored summary's.</summary>
    public static EvaluatedPoint? RecentBestOf(SqlTransaction session, long run) => session.Query(
        $"SELECT data FROM best_points WHERE run = {run}", row => StoredPoint.Read(row.Bytes())).FirstOrDefault();

    /// <summary>
    /// Takes note of a new summary. A run that replays its work has not yet come back to its best point,
    /// which so stays. The result of a finished run stands alone.
    /// </summary>
    public static void OnSummaryWritten(SqlTransaction session, long run, RunSummary summary)
    {
        session.Execute($"UPDATE runs SET failed_evaluations = {summary.FailedEvaluations} WHERE id = {run}");
        var scores = session.Query($"SELECT best_value, least_violation FROM best_points WHERE run = {run}", ReadScore);
        if (scores is not [var recent]) return;
        bool isFinished = session.Number($"SELECT id FROM runs WHERE id = {run} AND status = 'finished'") is not null;
        if (isFinished || !recent.IsBetterThan(summary.Score, Maximizes(session, run)))
            session.Execute($"DELETE FROM best_points WHERE run = {run}");
    }

    private static Score ReadScore(SqlRow row) => new(row.MaybeReal(), row.MaybeReal());

    private static bool Maximizes(SqlTransaction session, long run) => session.Query(
        $"SELECT maximize FROM problems WHERE id = (SELECT problem_id FROM runs WHERE id = {run})",
        row => row.Flag()).FirstOrDefault();

    private static int Report(SqlTransaction session, RunKey run, RunProgress progress) => session.Execute($"""
        UPDATE runs SET evaluations = {progress.Evaluations}, seconds = {progress.Elapsed.TotalSeconds},
            failed_evaluations = {progress.FailedEvaluations}, error = {progress.FirstError}
        WHERE id = {run.Id} AND epoch = {run.Epoch}
        """);
}
