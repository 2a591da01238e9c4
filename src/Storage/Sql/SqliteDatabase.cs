using System.Collections.Concurrent;
using System.Data.Common;
using LsgoActors.Shared;
using Microsoft.Data.Sqlite;

namespace LsgoActors.Storage.Sql;

internal sealed class SqliteDatabase(string path, bool isReadOnly = false) : Database
{
    private const int Busy = 5, Locked = 6, Protocol = 15, NotADatabase = 26;

    private readonly string _connectionString = new SqliteConnectionStringBuilder
    {
        DataSource = Path.GetFullPath(path),
        Mode = isReadOnly ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWriteCreate,
        Pooling = false,
        DefaultTimeout = 30,
    }.ConnectionString;

    private readonly ConcurrentStack<SqliteConnection> _idle = new();

    /// <summary>SQLite makes a second writer poll. Threads of one process do better to queue.</summary>
    private readonly Lock _writing = new();

    private volatile bool _isDisposed;

    public override string Shown { get; } = Text.Printable(path);

    public override Raw Now => new("unixepoch('subsec')");

    public override Raw TableNames => new("SELECT name FROM sqlite_schema WHERE type = 'table'");

    // A column declared REAL would store -0.0 as the integer 0.
    public override ColumnTypes Types { get; } = new("INTEGER PRIMARY KEY AUTOINCREMENT", "BLOB", "", "WITHOUT ROWID");

    /// <summary>With a write-ahead log, readers and the writer do not wait for each other.</summary>
    public override void Adopt()
    {
        try
        {
            using var connection = Connect();
            Run(connection, "PRAGMA journal_mode = WAL");
        }
        catch (SqliteException error) when (error.SqliteErrorCode != Busy)
        {
            throw Failure(error, isWriting: true);
        }
        catch (SqliteException)
        {
            // Another process is doing the same.
        }
    }

    public override void Insert(Session session, string table, ReadOnlySpan<(string Name, Array Values)> columns)
    {
        var all = columns.ToArray();
        using var command = session.Command($"");
        string holes = string.Join(", ", all.Select(_ => Session.Bind(command, null)));
        command.CommandText = $"INSERT INTO {table} ({string.Join(", ", all.Select(column => column.Name))}) VALUES ({holes})";
        for (int row = 0; row < all[0].Values.Length; row++)
        {
            for (int column = 0; column < all.Length; column++) command.Parameters[column].Value = all[column].Values.GetValue(row) ?? DBNull.Value;
            command.ExecuteNonQuery();
        }
    }

    public override void Dispose()
    {
        _isDisposed = true;
        while (_idle.TryPop(out var connection)) connection.Dispose();
    }

    protected override T InTransaction<T>(bool isWriting, Func<Session, T> work)
    {
        try
        {
            if (!isWriting) return OnConnection(isWriting, work);
            lock (_writing) return OnConnection(isWriting, work);
        }
        catch (SqliteException error) when (error.SqliteErrorCode == NotADatabase)
        {
            throw new InvalidInputException($"{Shown} is not a store: it is not a SQLite file.");
        }
    }

    /// <summary>Every writer is alone already.</summary>
    protected override void ExcludeOthers(Session session)
    {
    }

    protected override bool IsTransient(DbException error) => error is SqliteException { SqliteErrorCode: Busy or Locked or Protocol };

    protected override string Describe(DbException error) => error.Message.Split('\'') is [_, var cause, _] ? cause : error.Message;

    private static void Run(SqliteConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    /// <summary>Closing a connection rolls back whatever a failure has left open.</summary>
    private T OnConnection<T>(bool isWriting, Func<Session, T> work)
    {
        var connection = _idle.TryPop(out var idle) ? idle : Connect();
        try
        {
            var transaction = connection.BeginTransaction(deferred: !isWriting);
            var result = work(new Session(this, transaction));
            transaction.Commit();
            _idle.Push(connection);
            if (_isDisposed) Dispose();
            return result;
        }
        catch
        {
            Discard(connection);
            throw;
        }
    }

    private static void Discard(SqliteConnection connection)
    {
        try
        {
            connection.Dispose();
        }
        catch (SqliteException)
        {
            // After a full disk SQLite has rolled back by itself, and the first error is the one to tell.
            connection.Handle?.Dispose();
        }
    }

    private SqliteConnection Connect()
    {
        var connection = new SqliteConnection(_connectionString);
        try
        {
            connection.Open();
            Run(connection, "PRAGMA busy_timeout = 5000; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 16777216");
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }
}
