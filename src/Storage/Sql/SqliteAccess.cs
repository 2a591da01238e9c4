using LsgoActors.Shared;
using Microsoft.Data.Sqlite;

namespace LsgoActors.Storage.Sql;

/// <summary>A connection to SQLite, opened in one of the ways that a file's rights and place allow.</summary>
internal sealed class SqliteAccess : IDisposable
{
    private const string Writing = "PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 16777216";
    private const string Reading = "PRAGMA query_only = ON";
    private const int NoCheckpointOnClose = 1006;

    private SqliteFile? _unlocked;
    private string? _stamp;

    private SqliteAccess(string source, SqliteOpenMode mode, string pragmas)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = source,
            Mode = mode,
            Cache = mode == SqliteOpenMode.Memory ? SqliteCacheMode.Shared : SqliteCacheMode.Default,
            Pooling = false,
            DefaultTimeout = 30,
        };
        try
        {
            Connection = new SqliteConnection(settings.ConnectionString);
            Connection.Open();
            Run($"PRAGMA busy_timeout = 5000; {pragmas}");
        }
        catch (Exception error) when (IsLoadFailure(error.GetBaseException()))
        {
            throw new StoreException(
                "SQLite's library cannot be loaded, so only a PostgreSQL store will work here "
                + $"(on Linux it needs glibc 2.28 or later): {CauseOf(error.GetBaseException())}.");
        }
        catch
        {
            Connection?.Dispose();
            throw;
        }
    }

    public SqliteConnection Connection { get; }

    /// <summary>Whether it holds no lock and the file has changed, so that what it has read may be wrong.</summary>
    public bool IsOutdated => _unlocked?.Stamp != _stamp;

    public static SqliteAccess ToWrite(SqliteFile file) => new(file.FullPath, SqliteOpenMode.ReadWriteCreate, Writing);

    /// <summary>
    /// An ordinary reader makes the log and its index, or repairs them. In a colleague's folder those files would lock
    /// the owner out, and from another machine that would corrupt the store.
    /// </summary>
    public static SqliteAccess ToRead(SqliteFile file)
    {
        // Only a connection that may write removes the two files again.
        if (file is { NetworkFormat: null, WhyReadOnly: null })
            return new(file.FullPath, SqliteOpenMode.ReadWrite, Reading);
        if (file is { HasLog: true, HasIndex: true })
            return new(UriOf(file, "readonly_shm=1"), SqliteOpenMode.ReadOnly, Reading);

        // No process has it open. In exclusive mode SQLite keeps the log's index in its own memory.
        string stamp = file.Stamp;
        string withoutLocks = OperatingSystem.IsWindows() ? "vfs=win32-none" : "vfs=unix-none";
        var access = file.HasLog
            ? new SqliteAccess(UriOf(file, withoutLocks), SqliteOpenMode.ReadOnly, "PRAGMA locking_mode = EXCLUSIVE")
            : new SqliteAccess(UriOf(file, "immutable=1"), SqliteOpenMode.ReadOnly, Reading);
        SQLitePCL.raw.sqlite3_db_config(access.Connection.Handle, NoCheckpointOnClose, 1, out _);
        access._unlocked = file;
        access._stamp = stamp;
        return access;
    }

    /// <summary>The database of this name lasts for as long as any connection to it.</summary>
    public static SqliteAccess ToMemory(string name) => new(name, SqliteOpenMode.Memory, "");

    public void Run(string sql)
    {
        using var command = Connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    /// <summary>Rolls back whatever a failure has left open.</summary>
    public void Dispose()
    {
        try
        {
            Connection.Dispose();
        }
        catch (SqliteException)
        {
            // After a full disk SQLite has rolled back by itself, and the first error is the one to tell.
            Connection.Handle?.Dispose();
        }
    }

    private static string UriOf(SqliteFile file, string setting) =>
        $"file:{Uri.EscapeDataString(file.FullPath)}?{setting}";

    private static bool IsLoadFailure(Exception error) =>
        error is DllNotFoundException or EntryPointNotFoundException or BadImageFormatException;

    /// <summary>The message lists every place that was tried. The telling one is where the file was found.</summary>
    private static string CauseOf(Exception error)
    {
        string[] lines =
            error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        string? found = lines.Skip(1).FirstOrDefault(line => !line.Contains("No such file", StringComparison.Ordinal));
        return Text.Printable(found ?? (lines.Length > 1 ? "its file is missing" : error.Message)).TrimEnd('.');
    }
}
