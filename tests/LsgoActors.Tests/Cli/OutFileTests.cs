using System.Globalization;
using LsgoActors.Tests.Storage;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cli;

/// <summary>The file of <c>--out</c> either follows the run, or the user is told that it does not.</summary>
public sealed class OutFileTests : IDisposable
{
    private const string Valley = "sum(i, 0, n-2, 100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)";

    private readonly LsgoRunner _lsgo = new();

    private string Best => _lsgo.Folder.PathOf("best.csv");

    public void Dispose() => _lsgo.Dispose();

    internal static double[] PointIn(string csv) =>
    [
        .. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
            .Select(line => double.Parse(line.Split(',')[3], CultureInfo.InvariantCulture)),
    ];

    internal static double[] PointOf(CommandOutput output) =>
        [.. output.Json["best_x"]!.AsArray().Select(x => (double)x!)];

    [Theory, Sqlite, Postgres]
    public async Task A_plain_resume_refreshes_the_file(string kind)
    {
        using var test = new TestStore(kind);
        var first = await RunAsync("--store", test.Location);
        var second =
            (await _lsgo.RunAsync("resume", "a", "--budget", "900", "--json", "--store", test.Location)).Succeeded();
        Assert.NotEqual(PointOf(first), PointOf(second));
        Assert.Equal(PointOf(second), PointIn(File.ReadAllText(Best)));
        Assert.Contains($"goes to '{Best}'", second.Error);
    }

    [Fact]
    public async Task The_file_moves_with_the_folder_of_its_store()
    {
        var first = await RunAsync();
        using var copy = new LsgoRunner();
        foreach (string file in Directory.GetFiles(_lsgo.Folder.Root))
            File.Copy(file, copy.Folder.PathOf(Path.GetFileName(file)));
        var second = (await copy.RunAsync("resume", "a", "--budget", "900", "--json")).Succeeded();
        Assert.Equal(PointOf(second), PointIn(File.ReadAllText(copy.Folder.PathOf("best.csv"))));
        Assert.Equal(PointOf(first), PointIn(File.ReadAllText(Best)));
    }

    [Theory]
    [InlineData("model.py", "print(1)\n", "does not hold a point of this problem")]
    [InlineData("measurements.csv", "time,volts\n1,2\n", "does not hold a point of this problem")]
    [InlineData("other.csv", "name,lower,upper,start\nspan,8,14,11.5\n", "does not hold a point of this problem")]
    [InlineData("empty.csv", "", "does not hold a point of this problem")]
    [InlineData(".profile", null, "only a .csv file is created")]
    [InlineData("elsewhere/best.csv", null, "its folder is not here")]
    public async Task A_path_from_the_store_replaces_only_a_point_of_the_same_problem(
        string name, string? content, string why)
    {
        await RunAsync();
        string path = content is null ? _lsgo.Folder.PathOf(name) : _lsgo.Folder.Write(name, content);
        using (var store = LsgoActors.Storage.Store.Open(_lsgo.Store))
            store.Definitions.SetOutFile(store.Definitions.Find("a")!.Id, path);
        Assert.Contains(why, (await _lsgo.RunAsync("resume", "a", "--budget", "200")).Succeeded().Error);
        Assert.Equal(content, File.Exists(path) ? File.ReadAllText(path) : null);
    }

    [Fact]
    public async Task A_file_that_falls_behind_is_named_by_submit_and_status()
    {
        await RunAsync();
        string old = File.ReadAllText(Best);
        Assert.Empty((await _lsgo.RunAsync("status", "a")).Error);
        Assert.Contains("is not refreshed", (await _lsgo.RunAsync("resume", "a", "--budget", "900", "--submit")).Error);

        (await _lsgo.RunAsync("resume", "a")).Succeeded();
        File.WriteAllText(Best, old);
        Assert.Contains("does not hold this best point", (await _lsgo.RunAsync("status", "a")).Error);
        var finished = await _lsgo.RunAsync("resume", "a", "--json");
        Assert.Equal(PointOf(finished), PointIn(File.ReadAllText(Best)));
    }

    [Fact]
    public async Task A_run_without_a_point_says_that_the_file_is_older()
    {
        await RunAsync();
        string old = File.ReadAllText(Best);
        var failed = await _lsgo.RunAsync("run", _lsgo.Formula("log(-1 - x[0]^2)", 2), "--name", "b", "--out", Best);
        Assert.Equal((1, old), (failed.ExitCode, File.ReadAllText(Best)));
        Assert.Contains("still holds what it held before", failed.Error);
        Assert.Contains("has no best point", (await _lsgo.RunAsync("export", "b", "--format", "best")).Error);
    }

    [FactIf(Prerequisite.Unix)]
    public async Task A_file_that_cannot_be_written_at_the_end_gives_exit_code_1_the_result_and_the_command()
    {
        string folder = Directory.CreateDirectory(_lsgo.Folder.PathOf("results")).FullName;
        string path = Path.Combine(folder, "best.csv");
        _lsgo.Folder.Write("model.sh", "rm -rf results; while read x; do echo $x; done");
        string problem = _lsgo.Folder.Write(
            "p.toml", "dimension = 1\nlower = 0\nupper = 1\n[objective]\ncommand = [\"sh\", \"model.sh\"]\n");
        var run = await _lsgo.RunAsync("run", problem, "--budget", "20", "--name", "a", "--out", path, "--json");
        Assert.Equal((1, "finished"), (run.ExitCode, (string?)run.Json["status"]));
        Assert.Contains($"lsgo resume a --out {path}", run.Error);

        Directory.CreateDirectory(folder);
        (await _lsgo.RunAsync("resume", "a", "--out", path)).Succeeded();
        Assert.Equal(PointOf(run), PointIn(File.ReadAllText(path)));
    }

    [Fact]
    public async Task Export_writes_the_best_point_as_out_does_and_keeps_to_its_guard()
    {
        await RunAsync();
        Assert.Equal(File.ReadAllText(Best), (await _lsgo.RunAsync("export", "a", "--format", "best")).Succeeded().Out);
        string copy = _lsgo.Folder.PathOf("copy.csv");
        string notes = _lsgo.Folder.Write("notes.txt", "mine");
        (await _lsgo.RunAsync("export", "a", "--format", "best", "--out", copy)).Succeeded();
        Assert.Equal(File.ReadAllText(Best), File.ReadAllText(copy));
        Assert.Equal(2, (await _lsgo.RunAsync("export", "a", "--format", "best", "--out", notes)).ExitCode);
        Assert.Equal("mine", File.ReadAllText(notes));
    }

    private async Task<CommandOutput> RunAsync(params string[] more)
    {
        string[] options = ["--budget", "60", "--seed", "1", "--name", "a", "--out", Best, "--json", .. more];
        return (await _lsgo.RunAsync(["run", _lsgo.Formula(Valley, 8), .. options])).Succeeded();
    }
}
