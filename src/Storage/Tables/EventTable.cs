using LsgoActors.Storage.Records;
using LsgoActors.Storage.Sql;

namespace LsgoActors.Storage.Tables;

internal sealed class EventTable(Database database)
{
    /// <summary>A fault that repeats for a week must not fill the store.</summary>
    private const int MostPerRun = 1000;

    public static int Add(SqlTransaction session, long? run, string kind, string message)
    {
        session.Execute(
            $"INSERT INTO events (run, time, kind, message) VALUES ({run}, {session.Now}, {kind}, {message})");
        return session.Execute(
            $"""
            DELETE FROM events WHERE {Of(run)}
                AND id <= (SELECT id FROM events WHERE {Of(run)} ORDER BY id DESC LIMIT 1 OFFSET {MostPerRun})
            """);
    }

    public void Add(long? run, string kind, string message) =>
        database.Write(session => Add(session, run, kind, message));

    /// <summary>A run's events, or with null the cluster's. The oldest first.</summary>
    public List<StoredEvent> List(long? run) => database.Read(session => session.Query(
        $"SELECT time, kind, message FROM events WHERE {Of(run)} ORDER BY id",
        row => new StoredEvent(run, row.Time(), row.Text(), row.Text())));

    /// <summary>The latest events of all the runs of an experiment. The oldest first.</summary>
    public List<StoredEvent> LatestOf(string experiment) => database.Read(session => session.Query(
        $"""
        SELECT run, time, kind, message
        FROM (
            SELECT * FROM events WHERE run IN (SELECT id FROM runs WHERE experiment = {experiment})
            ORDER BY id DESC LIMIT {MostPerRun}) AS latest
        ORDER BY id
        """,
        row => new StoredEvent(row.Long(), row.Time(), row.Text(), row.Text())));

    private static RawSql Of(long? run) => new(run is { } id ? $"run = {RawSql.List([id]).Sql}" : "run IS NULL");
}
