using System.Data;
using System.Data.Common;
using System.Net.Sockets;
using LsgoActors.Shared;
using Npgsql;

namespace LsgoActors.Storage.Sql;

internal sealed class PostgresDatabase(PostgresUrl url, bool isReadOnly = false) : Database
{
    /// <summary>"lsgo" in ASCII.</summary>
    private const long AdvisoryLock = 0x6C73676F;

    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["host"] = "Host",
        ["port"] = "Port",
        ["user"] = "Username",
        ["password"] = "Password",
        ["dbname"] = "Database",
        ["passfile"] = "Passfile",
        ["sslmode"] = "SSL Mode",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslrootcert"] = "Root Certificate",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
    };

    private readonly NpgsqlDataSource _source = Connect(url, isReadOnly);
    private PostgresDatabase? _reserved;

    public override string Shown => url.Shown;

    public override Raw Now => new("extract(epoch FROM clock_timestamp())::float8");

    public override Raw TableNames => new("SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema()");

    public override ColumnTypes Types { get; } =
        new("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "BYTEA", "DOUBLE PRECISION", "", "ALTER TABLE states ALTER data SET STORAGE EXTERNAL;");

    public override Database Reserved => isReadOnly ? this : _reserved ??= new PostgresDatabase(url);

    public override void Insert(Session session, string table, ReadOnlySpan<(string Name, Array Values)> columns)
    {
        var all = columns.ToArray();
        using var command = session.Command($"");
        string arrays = string.Join(", ", all.Select(column => Session.Bind(command, column.Values)));
        command.CommandText = $"INSERT INTO {table} ({string.Join(", ", all.Select(column => column.Name))}) SELECT * FROM unnest({arrays})";
        command.ExecuteNonQuery();
    }

    public override void Dispose()
    {
        _source.Dispose();
        _reserved?.Dispose();
    }

    protected override T InTransaction<T>(bool isWriting, Func<Session, T> work)
    {
        try
        {
            using var connection = _source.OpenConnection();
            using var transaction = connection.BeginTransaction(isWriting ? IsolationLevel.ReadCommitted : IsolationLevel.RepeatableRead);
            var result = work(new Session(this, transaction));
            transaction.Commit();
            return result;
        }
        catch (Exception error) when (error is SocketException or TimeoutException)
        {
            throw new NpgsqlException("The server cannot be reached", error);
        }
    }

    protected override void ExcludeOthers(Session session) => session.Execute($"SELECT pg_advisory_xact_lock({AdvisoryLock})");

    protected override bool IsTransient(DbException error) => error switch
    {
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => false,
        PostgresException { SqlState: "25P03" or PostgresErrorCodes.QueryCanceled } => true,
        PostgresException => error.IsTransient,
        // Anything that the server did not say is trouble with the connection.
        _ => true,
    };

    protected override string Describe(DbException error) =>
        error is PostgresException said ? said.MessageText : error.InnerException is { } cause ? $"{error.Message} ({cause.Message})" : error.Message;

    private static NpgsqlDataSource Connect(PostgresUrl url, bool isReadOnly)
    {
        var settings = new NpgsqlConnectionStringBuilder
        {
            ApplicationName = "lsgo",
            Timeout = 5,
            CommandTimeout = 60,
            MaxPoolSize = 4,
            ConnectionIdleLifetime = 10,
            GssEncryptionMode = GssEncryptionMode.Disable,
            // A process that freezes inside a transaction must not hold its locks for good.
            Options = "-c idle_in_transaction_session_timeout=5000" + (isReadOnly ? " -c default_transaction_read_only=on" : ""),
        };
        foreach (var (key, value) in url.Settings)
        {
            if (!Keywords.TryGetValue(key, out string? keyword)) throw new InvalidInputException(Text.Unknown("setting in the store's URL", key, Keywords.Keys));
            try
            {
                settings[keyword] = key == "sslmode" ? value.Replace("-", "") : value;
            }
            catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
            {
                throw new InvalidInputException($"The {key} in the store's URL is not valid.");
            }
        }
        return NpgsqlDataSource.Create(settings);
    }
}
