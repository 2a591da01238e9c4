using LsgoActors.Storage.Sql;

namespace LsgoActors.Storage;

/// <summary>
/// Lets a reader see a store of an older format without changing it, for its owner may still use the older version.
/// The rows are copied into memory, and migrated there.
/// </summary>
internal static class MigratedCopy
{
    /// <summary>
    /// Only resuming needs the first two, which are most of a store's size. The others fill themselves.
    /// </summary>
    private static readonly string[] LeftOut = ["states", "value_log", "lsgo_format", "sqlite_sequence"];

    private static readonly Lock Copying = new();

    /// <summary>The dashboard opens the store for each request, so the latest copy is kept while it is true.</summary>
    private static (string Of, string Name, SqliteAccess Keeper)? s_latest;

    public static Database Of(Database original, IReadOnlyList<Func<ColumnTypes, string>> steps, int version)
    {
        lock (Copying)
        {
            string state = $"{original.Shown} {version} {steps.Count} {original.Read(Fingerprint)}";
            if (s_latest?.Of != state)
            {
                string fresh = Guid.NewGuid().ToString("N");
                var keeper = Fill(fresh, original, steps, version);
                s_latest?.Keeper.Dispose();
                s_latest = (state, fresh, keeper);
            }
            string name = s_latest.Value.Name;
            var copy = new SqliteDatabase(
                original.Shown, () => SqliteAccess.ToMemory(name), "it has an older format, and is open for reading");

            // The connection that this leaves open keeps the rows when a newer copy takes this one's place.
            copy.Read(_ => 0);
            return copy;
        }
    }

    /// <summary>Whoever changes a run raises its epoch, or has a heartbeat.</summary>
    private static string Fingerprint(SqlTransaction session) => session.Query(
        $"""
        SELECT count(*) || ' ' || coalesce(sum(epoch), 0) || ' ' || coalesce(max(created), 0)
            || ' ' || coalesce(sum(seconds), 0) || ' ' || (SELECT coalesce(sum(heartbeat), 0) FROM nodes)
        FROM runs
        """,
        row => row.Text())[0];

    private static SqliteAccess Fill(
        string name, Database original, IReadOnlyList<Func<ColumnTypes, string>> steps, int version)
    {
        var keeper = SqliteAccess.ToMemory(name);
        try
        {
            using var copy = new SqliteDatabase(original.Shown, () => SqliteAccess.ToMemory(name));
            Schema.Prepare(copy, [.. steps.Take(version)]);
            var tables = copy.Read(session => session.Query($"{copy.TableNames}", row => row.Text())).Except(LeftOut);
            original.Read(from => copy.Write(to => tables.Sum(table => CopyRows(new RawSql(table), from, to))));
            Schema.Prepare(copy, steps);
            return keeper;
        }
        catch
        {
            keeper.Dispose();
            throw;
        }
    }

    private static int CopyRows(RawSql table, SqlTransaction from, SqlTransaction to)
    {
        // The reading of a file that changes meanwhile begins again.
        to.Execute($"DELETE FROM {table}");
        var columns = to.Query($"SELECT name FROM pragma_table_info({table.Sql})", row => row.Text());
        string names = string.Join(", ", columns);
        using var insert = to.Command($"");
        string holes = string.Join(", ", columns.Select(_ => SqlTransaction.Bind(insert, null)));
        insert.CommandText = $"INSERT INTO {table.Sql} ({names}) VALUES ({holes})";

        using var select = from.Command($"SELECT {new RawSql(names)} FROM {table}");
        using var reader = select.ExecuteReader();
        int rows = 0;
        while (reader.Read())
        {
            for (int column = 0; column < columns.Count; column++)
                insert.Parameters[column].Value = reader.GetValue(column);
            rows += insert.ExecuteNonQuery();
        }
        return rows;
    }
}
