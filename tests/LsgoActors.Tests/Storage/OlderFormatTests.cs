using LsgoActors.Storage;
using LsgoActors.Storage.Sql;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Storage;

public sealed class OlderFormatTests : IDisposable
{
    private readonly LsgoRunner _tool = new();

    [Theory, Sqlite, Postgres]
    public async Task Commands_that_only_read_leave_the_format_alone_and_show_what_a_migration_would(string kind)
    {
        using var test = new TestStore(kind);
        string name = FillWithFormat1(test);
        string[][] commands = [["status", "--json"], ["status", name, "--json"]];
        var before = await OutputsAsync();
        (await _tool.RunAsync(
            "report", name, "--out", _tool.Folder.PathOf("r.html"), "--store", test.Location)).Succeeded();
        Assert.Equal(1, test.Count("lsgo_format WHERE version = 1"));

        Store.Open(test.Location).Dispose();
        Assert.Equal(1, test.Count($"lsgo_format WHERE version = {Schema.Steps.Count}"));
        Assert.Equal(await OutputsAsync(), before);

        Task<string[]> OutputsAsync() => Task.WhenAll(commands.Select(async command =>
            (await _tool.RunAsync([.. command, "--store", test.Location])).Succeeded().Out));
    }

    [Theory, Sqlite, Postgres]
    public void A_reader_follows_what_the_older_version_goes_on_writing(string kind)
    {
        using var test = new TestStore(kind);
        string name = FillWithFormat1(test);
        using var first = Store.OpenReadOnly(test.Location)!;
        test.Execute($"UPDATE runs SET epoch = epoch + 1, evaluations = 123456");
        using var second = Store.OpenReadOnly(test.Location)!;
        Assert.Equal(123456, second.Definitions.Find(name)!.Evaluations);
        Assert.NotEqual(123456, first.Definitions.Find(name)!.Evaluations);
    }

    [Theory, Postgres]
    public async Task Status_leaves_an_empty_database_empty(string kind)
    {
        using var test = new TestStore(kind);
        Assert.Empty(
            (await _tool.RunAsync("status", "--json", "--store", test.Location)).Succeeded().Json["runs"]!.AsArray());
        Assert.Equal(0, test.Count("pg_tables WHERE schemaname = current_schema()"));
    }

    public void Dispose() => _tool.Dispose();

    /// <summary>Gives a store of either kind the results in the released fixture. Returns the name of a run.</summary>
    private string FillWithFormat1(TestStore test)
    {
        File.Copy(Path.Combine(Repository.Root, "tests/LsgoActors.Tests/Storage/version-1.db"), _tool.Store);
        using Database fixture = Store.DatabaseAt(_tool.Store), database = Store.DatabaseAt(test.Location);
        Schema.Prepare(database, [Schema.Steps[0]]);
        var overriding = new RawSql(database is PostgresDatabase ? "OVERRIDING SYSTEM VALUE" : "");
        foreach (string table in new[] { "problems", "runs", "results", "history", "subpopulations", "timeline" })
        {
            // As text in quotes, a value takes its column's type in both databases.
            var rows = fixture.Read(session =>
            {
                var columns = session.Query($"SELECT name FROM pragma_table_info({table})", row => row.Text());
                string values = string.Join(" || ',' || ", columns.Select(column => $"quote(CAST({column} AS TEXT))"));
                return session.Query($"SELECT {new RawSql(values)} FROM {new RawSql(table)}", row => $"({row.Text()})");
            });
            if (rows.Count > 0)
            {
                var values = new RawSql(string.Join(',', rows));
                test.Execute($"INSERT INTO {new RawSql(table)} {overriding} VALUES {values}");
            }
        }
        return fixture.Read(session => session.Query($"SELECT name FROM runs", row => row.Text()))[0];
    }
}
