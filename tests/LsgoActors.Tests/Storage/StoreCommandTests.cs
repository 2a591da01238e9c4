using System.Diagnostics;
using LsgoActors.Storage.Sql;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Storage;

public sealed class StoreCommandTests : IDisposable
{
    private const string Sphere = "sum(i, 0, n-1, (x[i] - 1)^2)";

    private readonly LsgoRunner _tool = new();

    [Theory, Sqlite, Postgres]
    public async Task Status_and_resume_give_the_document_that_run_gave(string kind)
    {
        using var test = new TestStore(kind);
        const string Name = "<b>[red]x</b>'; --";
        string[] store = ["--store", test.Location, "--json"];
        var run = await _tool.RunAsync(["run", _tool.Formula(Sphere, 5), "--budget", "800", "--name", Name, .. store]);
        var status = await _tool.RunAsync(["status", Name, .. store]);
        Assert.All(
            run.Succeeded().Json,
            member => Assert.Equal(member.Value?.ToJsonString(), status.Json[member.Key]?.ToJsonString()));
        Assert.Equal(run.Out, (await _tool.RunAsync(["resume", Name, .. store])).Out);
        Assert.Equal(Name, (string?)(await _tool.RunAsync(["status", .. store])).Json["runs"]![0]!["name"]);

        _tool.IsOnScreen = true;
        Assert.Contains("[red]x", (await _tool.RunAsync("status", "--store", test.Location)).Succeeded().Out);
        var again = await _tool.RunAsync(["run", _tool.Formula(Sphere, 5), "--name", Name, .. store]);
        Assert.Equal((2, true), (again.ExitCode, again.Error.Contains("is taken", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task The_stored_command_repeats_the_run()
    {
        string arguments = "run cec2010/f9 --dimension 100 --shuffle --algorithm ccfr --grouping hidg "
            + "--set generations=2 --width 2 --budget 3000 --name a --json";
        var run = await _tool.RunAsync(arguments.Split(' '));
        string[] command = ((string)(await _tool.RunAsync("status", "a", "--json")).Json["command"]!).Split(' ');
        Assert.Equal(run.Bits(), (await _tool.RunAsync([.. command[1..], "--json"])).Bits());
    }

    [Fact]
    public async Task Resume_refuses_a_changed_problem_file_but_does_without_a_missing_one()
    {
        string file = _tool.Formula(Sphere, 5);
        (await _tool.RunAsync("run", file, "--budget", "500", "--seed", "1", "--name", "a")).Succeeded();
        _tool.Formula(Sphere + " + 1", 5, "maximize = true");
        var refused = await _tool.RunAsync("resume", "a", "--budget", "900");
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("the formula and the direction (maximize) changed", refused.Error);
        Assert.Equal(500, (int)(await _tool.RunAsync("status", "a", "--json")).Json["budget"]!);

        File.Delete(file);
        Assert.Equal(
            900,
            (int)(await _tool.RunAsync("resume", "a", "--budget", "900", "--json")).Succeeded().Json["evaluations"]!);
    }

    [Fact]
    public async Task Writing_the_best_point_over_the_start_point_does_not_block_resuming()
    {
        string start = _tool.Folder.Write("best.csv", "name,lower,upper,start\na,-5,5,3\nb,-5,5,3\n");
        string file = _tool.Folder.Write("p.toml", "variables = \"best.csv\"\n[objective]\nformula = \"a^2 + b^2\"\n");
        (await _tool.RunAsync("run", file, "--budget", "300", "--name", "a", "--out", start)).Succeeded();
        Assert.Contains(
            "keeps the one that it began with",
            (await _tool.RunAsync("resume", "a", "--budget", "400")).Succeeded().Error);
    }

    [Fact]
    public async Task Looking_creates_no_store_and_a_slip_gets_a_hint()
    {
        Assert.Empty((await _tool.RunAsync("status", "--json")).Succeeded().Json["runs"]!.AsArray());
        foreach (string command in new[] { "status", "resume", "cancel", "export" })
            Assert.Equal(2, (await _tool.RunAsync(command, "alpha")).ExitCode);
        Assert.False(File.Exists(_tool.Store));
        await _tool.RunAsync("submit", "cec2010/f1", "--name", "alpha");
        Assert.Contains("Did you mean 'alpha'?", (await _tool.RunAsync("cancel", "alpah")).Error);
    }

    [Theory]
    [InlineData("notes.txt", "not a SQLite file")]
    [InlineData("absent/lsgo.db", "its folder does not exist")]
    [InlineData("", "is a folder")]
    public async Task A_path_that_cannot_be_a_store_is_refused_untouched(string path, string message)
    {
        string notes = _tool.Folder.Write("notes.txt", new string('x', 2000));
        var refused = await _tool.RunAsync("run", "cec2010/f1", "--store", _tool.Folder.PathOf(path));
        Assert.Equal((2, true), (refused.ExitCode, refused.Error.Contains(message, StringComparison.Ordinal)));
        Assert.Equal(new string('x', 2000), File.ReadAllText(notes));
    }

    [Theory]
    [InlineData("postgres://me:s3cret@db:5433/runs", "s3cret", "postgres://me@db:5433/runs")]
    [InlineData(
        "postgresql://me:s3%40c:r/e?t#@x@db/runs?sslmode=require",
        "s3@c:r/e?t#@x",
        "postgres://me@db/runs?sslmode=require")]
    [InlineData(
        "postgres://me@[::1]/runs?password=s3@cret&sslmode=disable",
        "s3@cret",
        "postgres://me@[::1]/runs?sslmode=disable")]
    [InlineData(
        "postgres:///runs?host=/run/postgresql&PASSWORD=s3cret", "s3cret", "postgres:///runs?host=/run/postgresql")]
    public void A_URL_is_shown_without_its_password(string url, string password, string shown)
    {
        var parsed = PostgresUrl.Parse(url)!;
        Assert.Equal((password, shown), (parsed.Settings["password"], parsed.Shown));
        Assert.DoesNotContain("s3", new RunOptions { Store = url }.ToString());
    }

    [Theory]
    [InlineData("status", "--store", "postgres:/me:s3cret@db/runs")]
    [InlineData("status", "--store", "postgres://me:s3cret/runs")]
    [InlineData("status", "--store", "mysql://me:s3cret@db/runs")]
    [InlineData("status", "--store", "Host=db;Password=s3cret")]
    [InlineData("status", "--store", "postgres://me:s3cret@db/runs?colour=red")]
    [InlineData("status", "--stor=postgres://me:s3cret@db/runs")]
    [InlineData("status", "postgres://me:s3cret@db/runs")]
    [InlineData("list", "--store", "postgres://me:s3cret@db/runs")]
    [InlineData("--store=postgres://me:s3cret@db/runs", "status")]
    public async Task A_refusal_never_repeats_a_password(params string[] args)
    {
        var refused = await _tool.RunAsync(args);
        Assert.Equal(2, refused.ExitCode);
        Assert.DoesNotContain("s3cret", refused.Out + refused.Error);
    }

    [Theory, Postgres]
    public async Task A_password_reaches_neither_the_output_nor_the_tables(string kind)
    {
        using var test = new TestStore(kind);
        const string Secret = "s3cret";
        string url = $"{test.Location}&sslpassword={Secret}";
        CommandOutput[] outputs =
        [
            (await _tool.RunAsync("submit", "cec2010/f1", "--name", "a", "--store", url)).Succeeded(),
            (await _tool.RunAsync("cancel", "a", "--store", url)).Succeeded(),
            await _tool.RunAsync("status", "b", "--store", url),
            await _tool.RunAsync("status", "--store", $"{url}&dbname=absent"),
        ];
        Assert.All(outputs, output =>
        {
            Assert.Contains("postgres://", output.Error);
            Assert.DoesNotContain(Secret, output.Out + output.Error);
        });
        Assert.Equal(0, test.Count($"runs, problems WHERE runs::text || problems::text LIKE '%{Secret}%'"));
    }

    [FactIf(Prerequisite.Unix | Prerequisite.Python)]
    public async Task A_process_that_is_killed_or_terminated_resumes_to_the_same_bits()
    {
        // It dawdles for as long as the file "brake" is there.
        _tool.Folder.Write("model.py", """
            import os, sys, time
            for line in sys.stdin:
                time.sleep(0.05 * os.path.exists("brake"))
                print(sum((float(word) - 1) ** 2 for word in line.split()), flush=True)
            """);
        string brake = _tool.Folder.Write("brake", "");
        string file = _tool.Folder.Write(
            "p.toml", "dimension = 6\nlower = -5\nupper = 5\n[objective]\ncommand = [\"python3\", \"model.py\"]\n");
        string[] run = ["run", file, "--budget", "2500", "--seed", "1", "--threads", "2", "--json"];
        using var store = LsgoActors.Storage.Store.Open(_tool.Store);

        await StrikeAsync([.. run, "--name", "a b"], "-KILL");
        Assert.Equal("interrupted", (string?)(await _tool.RunAsync("status", "a b", "--json")).Json["status"]);
        var terminated = await StrikeAsync(["resume", "a b", "--threads", "2"], "-TERM");
        Assert.Equal(130, terminated.ExitCode);
        Assert.Contains("To go on: lsgo resume 'a b'", terminated.Error);
        Assert.DoesNotContain("silent", terminated.Error);

        File.Delete(brake);
        Assert.Equal((await _tool.RunAsync(run)).Bits(), (await _tool.RunAsync("resume", "a b", "--json")).Bits());

        Task<CommandOutput> StrikeAsync(string[] args, string signal)
        {
            long goal = (store.Definitions.Find("a b")?.Evaluations ?? 0) + 30;
            return _tool.SpawnAsync(args, async process =>
            {
                await Eventually.HoldsAsync(() => store.Definitions.Find("a b")?.Evaluations > goal);
                using var kill = Process.Start("sh", ["-c", $"kill {signal} {process.Id}"]);
                await kill.WaitForExitAsync();
            });
        }
    }

    public void Dispose() => _tool.Dispose();
}
