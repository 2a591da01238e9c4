using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;
using LsgoActors.Storage.Sql;
using LsgoActors.Storage.Tables;

namespace LsgoActors.Storage;

/// <summary>Runs with their results and all that resuming them needs, on SQLite or PostgreSQL. Thread-safe; every call blocks.</summary>
internal sealed class Store : IDisposable
{
    private readonly Database _database;

    private Store(Database database)
    {
        _database = database;
        (Catalog, Runs, Results, Checkpoints) = (new(database), new(database), new(database), new(database));
        (Nodes, Events) = (new(database.Reserved), new(database));
        Histories = new(database);
    }

    /// <summary>The location without any password.</summary>
    public string Shown => _database.Shown;

    public Catalog Catalog { get; }

    public RunControl Runs { get; }

    public ResultTables Results { get; }

    public HistoryReader Histories { get; }

    public CheckpointTables Checkpoints { get; }

    public NodeTable Nodes { get; }

    public EventTable Events { get; }

    /// <summary>Opens the store, creating or migrating its tables as needed.</summary>
    /// <exception cref="InvalidInputException">The location is not valid, or holds something else or a newer format.</exception>
    /// <exception cref="StoreException">It cannot be reached.</exception>
    public static Store Open(string location)
    {
        var database = DatabaseAt(location);
        try
        {
            Schema.Prepare(database, Schema.Steps);
            return new Store(database);
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>Opens a store so that the database itself refuses every write. Null if there is none yet.</summary>
    /// <inheritdoc cref="Open" path="/exception"/>
    public static Store? OpenReadOnly(string location)
    {
        var database = DatabaseAt(location, isReadOnly: true);
        Store? store = null;
        try
        {
            return store = Exists(location) && Schema.IsPrepared(database) ? new Store(database) : null;
        }
        finally
        {
            if (store is null) database.Dispose();
        }
    }

    /// <summary>False for a SQLite file that <see cref="Open"/> would create.</summary>
    public static bool Exists(string location) => PostgresUrl.Parse(location) is not null || Path.Exists(location);

    public static Database DatabaseAt(string location, bool isReadOnly = false)
    {
        if (PostgresUrl.Parse(location) is { } url) return new PostgresDatabase(url, isReadOnly);
        if (string.IsNullOrWhiteSpace(location) || location.Contains('\0')) throw new InvalidInputException("The store needs the path of a SQLite file or a postgres:// URL.");
        if (Directory.Exists(location)) throw new InvalidInputException($"The store {Text.Quote(location, 400)} is a folder. Name a file in it, such as lsgo.db.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(location))))
            throw new InvalidInputException($"The store {Text.Quote(location, 400)} cannot be created: its folder does not exist.");
        return new SqliteDatabase(location, isReadOnly);
    }

    /// <summary>Why the cluster has not taken these runs, if there is a reason other than that it is busy.</summary>
    public List<string> Obstacles(IEnumerable<StoredRun> runs)
    {
        var waiting = runs.Where(run => run.Status == RunStatus.Waiting).Select(run => run.Id).ToHashSet();
        if (waiting.Count == 0) return [];
        if (!Nodes.All().Any(node => node.IsMember && node.SeemsAlive)) return ["Waiting for a node: none is running. Start one with 'lsgo node' on the same store."];
        return [.. Runs.Refusals().Where(refusal => waiting.Contains(refusal.Run)).Select(refusal => Text.Printable(refusal.Reason)).Distinct()];
    }

    public void Dispose() => _database.Dispose();
}
