using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using LsgoActors.Storage.Sql;
using LsgoActors.SubpopActor.Compute;
using LsgoActors.Tests.Support;
using Npgsql;

namespace LsgoActors.Tests.Storage;

/// <summary>Locks, poolers and encodings, on a real server.</summary>
public sealed class PostgresSessionTests : IDisposable
{
    private const string HalfSent = """
        pg_stat_activity WHERE datname = current_database() AND query LIKE 'INSERT INTO states%'
            AND state = 'active' AND wait_event = 'ClientRead' AND state_change < now() - interval '5.5 s'
        """;

    private readonly LsgoRunner _tool = new();

    [TheoryIf(Prerequisite.Postgres | Prerequisite.PgBouncer), InlineData(false), InlineData(true)]
    public async Task A_half_sent_checkpoint_is_ended_once_its_process_is_silent(bool isPooled)
    {
        using var test = new TestStore(TestStore.Postgres);
        using var pooler = isPooled ? new PgBouncer(test, sessions: 10) : null;
        string location = pooler?.Location ?? test.Location;
        using var proxy =
            new StallingProxy(isPooled ? "127.0.0.1" : test.Server.Host!, pooler?.Port ?? test.Server.Port);
        using Store other = Store.Open(location), frozen = Store.Open($"{location}&host=127.0.0.1&port={proxy.Port}");
        await SubmitAsync("a", location);
        var owner = other.Nodes.Register(new StoredNode { Version = "1", Threads = 1 });
        var run = other.Runs.TryClaim(test.Run("a").Key, owner.Id)!.Value;
        var saving = BlockingWork.Start(() => frozen.Checkpoints.SaveState(run, 1, 0, new byte[4 << 20]));
        await Eventually.HoldsAsync(() => test.Count(HalfSent) == 1);

        // With a heartbeat it is only slow. Whoever waits for it must not hold up the others.
        test.Execute($"UPDATE nodes SET heartbeat = heartbeat + 1e6");
        var cancelling = BlockingWork.Start(() => other.Runs.Cancel("a"));
        await Eventually.HoldsAsync(
            () => test.Count("pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'") > 0);
        await SubmitAsync("b", location);
        Assert.Equal((1, false), (test.Count(HalfSent), cancelling.IsCompleted));

        test.Execute($"UPDATE nodes SET heartbeat = 0");
        await cancelling.WaitAsync(ActorRuns.Timeout);
        Assert.True(other.Nodes.Remove(owner, "has fallen silent"));
        Assert.Equal((RunStatus.Cancelled, 0), (test.Run("a").Status, test.Count("states")));
        Assert.True((await Assert.ThrowsAsync<StoreException>(() => saving)).IsTransient);
    }

    [FactIf(Prerequisite.Postgres)]
    public async Task A_users_own_session_is_never_ended()
    {
        using var test = new TestStore(TestStore.Postgres);
        await SubmitAsync("a", test.Location);
        await using var source = NpgsqlDataSource.Create(test.Server);
        await using var user = await source.OpenConnectionAsync();
        await using var transaction = await user.BeginTransactionAsync();
        await using (var update = new NpgsqlCommand("UPDATE runs SET command = 'mine'", user))
            await update.ExecuteNonQueryAsync();
        await Eventually.HoldsAsync(() => test.Count(
            $"pg_stat_activity WHERE pid = {user.ProcessID} AND state_change < now() - interval '5.5 s'") == 1);

        using (var database = Store.DatabaseAt(test.Location)) database.Write(PostgresLocks.EndStalled);
        await transaction.CommitAsync();
        Assert.Equal(1, test.Count("runs WHERE command = 'mine'"));
    }

    [FactIf(Prerequisite.Postgres | Prerequisite.PgBouncer)]
    public async Task Through_PgBouncer_a_run_gives_the_same_bits_and_leaves_nothing_in_the_session()
    {
        using var test = new TestStore(TestStore.Postgres);
        using var pooler = new PgBouncer(test, sessions: 1);
        string[] run = ["run", "cec2010/f1", "--budget", "3000", "--seed", "1", "--name", "a", "--json"];
        string expected = (await _tool.RunAsync(run)).Bits();
        Assert.Equal(expected, (await _tool.RunAsync([.. run, "--store", pooler.Location])).Bits());
        Assert.Equal(expected, (await _tool.RunAsync("status", "a", "--json", "--store", pooler.Location)).Bits());

        const string State = """
            SELECT concat_ws(' ', current_setting('idle_in_transaction_session_timeout'),
                current_setting('transaction_read_only'),
                (SELECT count(*) FROM pg_locks WHERE pid = pg_backend_pid() AND locktype = 'advisory'))
            """;
        using var reader = Store.DatabaseAt(pooler.Location, isReadOnly: true);
        Assert.Equal("5s on 1", reader.Read(session => session.Query($"{new RawSql(State)}", row => row.Text()))[0]);
        await using var next =
            NpgsqlDataSource.Create(PostgresSettings.Of(PostgresUrl.Parse(pooler.Location)!, _ => null));
        await using var query = next.CreateCommand(State);
        Assert.Equal("0 off 0", await query.ExecuteScalarAsync());
    }

    [FactIf(Prerequisite.Postgres)]
    public void A_database_that_cannot_hold_all_text_does_not_become_a_store()
    {
        using var test = new TestStore(TestStore.Postgres, "ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");
        Assert.Contains(
            "encoding LATIN1", Assert.Throws<InvalidInputException>(() => Store.Open(test.Location)).Message);
        Assert.Equal(0, test.Count("pg_tables WHERE schemaname = current_schema()"));
    }

    public void Dispose() => _tool.Dispose();

    private async Task SubmitAsync(string name, string location) =>
        (await _tool.RunAsync("submit", "cec2010/f1", "--name", name, "--store", location)).Succeeded();
}
