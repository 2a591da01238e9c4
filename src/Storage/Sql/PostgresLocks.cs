using LsgoActors.Storage.Records;

namespace LsgoActors.Storage.Sql;

/// <summary>
/// Keeps a frozen or vanished process from holding its locks for good. All that it sets ends with the transaction,
/// since behind a pooler the next one may get another session.
/// </summary>
internal static class PostgresLocks
{
    /// <summary>"lsgo" in ASCII.</summary>
    private const int Key = 0x6C73676F;

    /// <summary>For how long a transaction may wait for a client that shows no other sign of life.</summary>
    private const int StalledSeconds = 5;

    private static readonly string ThisProcess = $"{ProcessIdentity.Current.Machine} {ProcessIdentity.Current.Id}";

    /// <summary>
    /// Sets the time-outs, and marks the transaction with a lock that names its process and blocks nobody.
    /// </summary>
    public static void Begin(SqlTransaction session, bool isReadOnly) => session.Execute($"""
        SET LOCAL idle_in_transaction_session_timeout = {RawSql.List([1000 * StalledSeconds])};
        SET LOCAL lock_timeout = 2000;
        {new RawSql(isReadOnly ? "SET TRANSACTION READ ONLY;" : "")}
        SELECT pg_advisory_xact_lock_shared({Key}, hashtext({ThisProcess}))
        """);

    /// <summary>Whoever holds this lock holds up everyone, and so must soon give up waiting for another.</summary>
    public static void ExcludeOthers(SqlTransaction session) =>
        session.Execute($"SELECT pg_advisory_xact_lock({(long)Key}); SET LOCAL lock_timeout = 250");

    /// <summary>
    /// Ends the marked transactions that wait for a silent process, which no time-out of the server does in the middle
    /// of a statement. A process with a heartbeat is only slow, until it has itself given the statement up.
    /// </summary>
    public static int EndStalled(SqlTransaction session)
    {
        bool hasNodes = session.Number($"SELECT to_regclass('nodes')::oid::bigint") is not null;
        var nodes = new RawSql(hasNodes ? "nodes" : "(SELECT '' AS machine, 0 AS process, 0 AS heartbeat) AS nodes");
        return session.Execute($"""
            SELECT pg_terminate_backend(pid)
            FROM pg_locks AS mark JOIN pg_stat_activity USING (pid),
                LATERAL (SELECT {session.Now} - extract(epoch FROM state_change) AS seconds) AS waited
            WHERE locktype = 'advisory' AND classid = {Key}::oid AND objsubid = 2
                AND datname = current_database() AND wait_event_type = 'Client' AND waited.seconds > {StalledSeconds}
                AND (waited.seconds > {PostgresSettings.LongestStatement} OR NOT EXISTS (
                    SELECT FROM {nodes}
                    WHERE hashtext(machine || ' ' || process)::oid = mark.objid
                        AND heartbeat > {session.Now} - {StalledSeconds}))
            """);
    }
}
