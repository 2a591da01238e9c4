using System.Diagnostics;
using System.Runtime.Versioning;
using System.Security.Cryptography;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using LsgoActors.Storage.Sql;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Storage;

/// <summary>A store that is copied, archived, someone else's, or on a network file system.</summary>
public sealed class SqliteFileTests : IDisposable
{
    private const UnixFileMode Readable = UnixFileMode.UserRead | UnixFileMode.UserExecute;

    private readonly LsgoRunner _tool = new();

    [Fact]
    public async Task The_file_alone_soon_has_what_a_live_process_wrote()
    {
        using var store = Store.Open(_tool.Store);
        Assert.Empty(EventsInCopy());
        foreach (string message in new[] { "first", "second" })
        {
            store.Events.Add(null, StoredEvent.Notice, message);
            await Eventually.HoldsAsync(() => EventsInFile().Contains(message));
        }

        List<string> EventsInCopy()
        {
            string copy = _tool.Folder.PathOf($"{Guid.NewGuid()}.db");
            File.Copy(_tool.Store, copy);
            using var copied = Store.OpenReadOnly(copy)!;
            return copied.Events.List(null).ConvertAll(each => each.Message);
        }

        List<string> EventsInFile()
        {
            try
            {
                return EventsInCopy();
            }
            catch (StoreException)
            {
                // It was copied in the middle of a write.
                return [];
            }
        }
    }

    /// <summary>The files are those that a process leaves when it ends, or when it is killed.</summary>
    [TheoryIf(Prerequisite.Setpriv), UnsupportedOSPlatform("windows")]
    [InlineData(false, false, "")]
    [InlineData(false, false, "-wal")]
    [InlineData(true, false, "-wal -shm")]
    [InlineData(true, true, "")]
    [InlineData(true, true, "-wal")]
    public async Task A_store_that_cannot_be_written_is_read_untouched(
        bool isOlder, bool isFolderWritable, string beside)
    {
        string folder = Directory.CreateDirectory(_tool.Folder.PathOf("an #archive? 100%")).FullName;
        string archived = Path.Combine(folder, "lsgo.db");
        File.Copy(Path.Combine(Repository.Root, "tests/LsgoActors.Tests/Storage/version-1.db"), _tool.Store);
        if (!isOlder) Store.Open(_tool.Store).Dispose();
        using (var access = SqliteAccess.ToWrite(new SqliteFile(_tool.Store)))
        {
            access.Run("PRAGMA journal_mode = WAL; UPDATE runs SET name = 'renamed' WHERE id = 1");
            if (beside == "") access.Dispose();
            foreach (string suffix in beside.Split(' ').Append("").Distinct())
            {
                File.Copy(_tool.Store + suffix, archived + suffix);
                File.SetUnixFileMode(archived + suffix, UnixFileMode.UserRead);
            }
        }
        if (!isFolderWritable) File.SetUnixFileMode(folder, Readable);
        string[] before = Contents(folder);

        var status = await RunUnprivilegedAsync("status", "renamed", "--json", "--store", archived);
        var report = await RunUnprivilegedAsync(
            "report", "renamed", "--out", _tool.Folder.PathOf("r.html"), "--store", archived);
        var run = await RunUnprivilegedAsync("run", "cec2010/f1", "--budget", "10", "--store", archived);
        File.SetUnixFileMode(folder, Readable | UnixFileMode.UserWrite);

        Store.Open(_tool.Store).Dispose();
        Assert.Equal((await _tool.RunAsync("status", "renamed", "--json")).Succeeded().Out, status.Succeeded().Out);
        report.Succeeded();
        Assert.Matches("is not writable|open for reading", run.Error);
        Assert.Equal(before, Contents(folder));
    }

    [FactIf(Prerequisite.Setpriv), UnsupportedOSPlatform("windows")]
    public async Task A_run_in_a_folder_that_cannot_be_written_is_sent_to_another_store()
    {
        string folder = Directory.CreateDirectory(_tool.Folder.PathOf("archive"), Readable).FullName;
        var refused = await RunUnprivilegedAsync("run", "cec2010/f1", "--store", Path.Combine(folder, "lsgo.db"));
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("its folder is not writable. Name another with --store", refused.Error);
    }

    [Fact]
    public void A_reader_without_locks_sees_what_is_written_after_it_opened_the_store()
    {
        Store.Open(_tool.Store).Dispose();
        using var reader = StoreOpening.ToRead(_tool.Store, OnNfs())!;
        Assert.Equal(0, reader.Read(session => session.Number($"SELECT count(*) FROM events")));
        Assert.Equal([_tool.Store], Directory.GetFiles(_tool.Folder.Root));

        using (var store = Store.Open(_tool.Store)) store.Events.Add(null, StoredEvent.Notice, new string('x', 10_000));
        Assert.Equal(1, reader.Read(session => session.Number($"SELECT count(*) FROM events")));
    }

    [Theory]
    [InlineData(true, "another kernel", 1e6, true)]
    [InlineData(false, "another kernel", 1e6, true)]
    [InlineData(true, "another kernel", -60, false)]
    [InlineData(false, null, 1e6, false)]
    public void A_store_is_refused_while_another_machine_works_on_it(
        bool isOnNfs, string? machine, double heartbeat, bool isRefused)
    {
        using (var database = StoreOpening.ToWrite(Store.DatabaseAt(_tool.Store)))
        {
            var process = new ProcessIdentity(machine ?? ProcessIdentity.Current.Machine, 1);
            new LsgoActors.Storage.Tables.NodeTable(database).Register(
                new StoredNode { Version = "1", Threads = 1, Host = "compute-17", Process = process });
            database.Write(session => session.Execute($"UPDATE nodes SET heartbeat = heartbeat + {heartbeat}"));
        }
        var file = isOnNfs ? OnNfs() : new SqliteFile(_tool.Store) { NetworkFormat = null };
        Exception?[] refusals =
        [
            Record.Exception(() => StoreOpening.ToWrite(_tool.Store, file, null).Dispose()),
            Record.Exception(() => StoreOpening.ToRead(_tool.Store, file)!.Dispose()),
        ];
        if (!isRefused)
        {
            Assert.All(refusals, Assert.Null);
        }
        else
        {
            Assert.All(refusals, each =>
                Assert.Contains("in use on 'compute-17'", Assert.IsType<InvalidInputException>(each).Message));
        }
    }

    [Fact]
    public void A_network_file_system_gets_a_notice()
    {
        List<string> notices = [];
        StoreOpening.ToWrite(_tool.Store, OnNfs(), notices.Add).Dispose();
        StoreOpening.ToWrite(_tool.Store, new SqliteFile(_tool.Store) { NetworkFormat = null }, notices.Add).Dispose();
        Assert.Matches(@"network file system \(nfs4\).*--store", Assert.Single(notices));
        Assert.All(["nfs", "lustre", "gpfs", "fuse.sshfs"], format => Assert.True(SqliteFile.IsNetworkFormat(format)));
        Assert.All(["ext4", "overlay", "tmpfs", "fuseblk"], format => Assert.False(SqliteFile.IsNetworkFormat(format)));
    }

    [FactIf(Prerequisite.Unix)]
    public async Task A_library_that_cannot_be_loaded_is_named_in_one_sentence()
    {
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
            File.Copy(file, _tool.Folder.PathOf(Path.GetFileName(file)));
        foreach (string suffix in new[] { "so", "dylib" }) _tool.Folder.Write($"libe_sqlite3.{suffix}", "no library");
        File.Delete(_tool.Folder.PathOf("lsgo.deps.json"));
        var failed =
            await SpawnAsync([Dotnet, _tool.Folder.PathOf("lsgo.dll"), "run", "cec2010/f1", "--store", _tool.Store]);
        Assert.Equal(1, failed.ExitCode);
        Assert.Matches(@"error: SQLite's library cannot be loaded.*glibc 2\.28.*libe_sqlite3.*\n$", failed.Error);
    }

    public void Dispose() => _tool.Dispose();

    private static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    private static string[] Contents(string folder) =>
        [.. Directory.GetFiles(folder).Order().Select(
            file => $"{file} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}")];

    /// <summary>Root heeds a file's mode once it has given up the right to override that.</summary>
    private static Task<CommandOutput> RunUnprivilegedAsync(params string[] args)
    {
        string[] before =
            Environment.IsPrivilegedProcess ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] : [];
        return SpawnAsync([.. before, Dotnet, Path.Combine(AppContext.BaseDirectory, "lsgo.dll"), .. args]);
    }

    private static async Task<CommandOutput> SpawnAsync(string[] words)
    {
        var start =
            new ProcessStartInfo(words[0], words[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
        using var process = Process.Start(start)!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync().WaitAsync(ActorRuns.Timeout);
        return new CommandOutput(process.ExitCode, await output, await error);
    }

    private SqliteFile OnNfs() => new(_tool.Store) { NetworkFormat = "nfs4" };
}
