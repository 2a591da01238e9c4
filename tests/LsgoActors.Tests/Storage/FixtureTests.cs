using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems;
using LsgoActors.Problems.Cec;
using LsgoActors.Problems.Files;
using LsgoActors.Storage.Records;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Storage;

/// <summary>
/// version-1.db holds runs that were stopped half way, and every later version must open and resume it. The fixture of
/// a format that is not yet released is written by running these tests with LSGO_WRITE_FIXTURE=1, after deleting it.
/// </summary>
public sealed class FixtureTests : IDisposable
{
    private static readonly string Fixture = Path.Combine(Repository.Root, "tests", "LsgoActors.Tests", "Storage", "version-1.db");
    private static readonly Lazy<Task> Written = new(() => Environment.GetEnvironmentVariable("LSGO_WRITE_FIXTURE") == "1" && !File.Exists(Fixture) ? WriteAsync() : Task.CompletedTask);

    private static readonly ProblemRecipe Formula = new()
    {
        File = "fixture.toml",
        Description = new ProblemDescription
        {
            Name = "fixture",
            Lower = [.. Enumerable.Repeat(-5.0, 8)],
            Upper = [.. Enumerable.Repeat(5.0, 8)],
            Formula = "sum(i, 0, 3, 100*(x[2*i+1] - x[2*i]^2)^2 + (1 - x[2*i])^2)",
        },
    };

    private static readonly RunOptions ShortTurns = new() { Algorithm = "ccfr", Grouping = "hidg", Optimizer = "cmaes", Parameters = new Dictionary<string, double> { ["generations"] = 5 } };

    private static readonly Dictionary<string, (ProblemRecipe Recipe, RunOptions Options, int StopAt)> Runs = new()
    {
        ["formula"] = (Formula, ShortTurns with { Width = 2, Budget = 1500, Seed = 1 }, 700),
        ["auto-chain"] = (Benchmark("cec2010/f20"), new RunOptions { Budget = 30_000, Seed = 1 }, 15_000),
        ["auto-separable"] = (Benchmark("cec2010/f2"), new RunOptions { Budget = 6000, Seed = 1 }, 3000),
    };

    private readonly TestStore _test = new();

    [Theory]
    [InlineData("auto-chain")]
    [InlineData("auto-separable")]
    public async Task A_run_of_auto_goes_on_with_its_best_point_count_and_history(string name)
    {
        await CopyAsync();
        using var tool = new Tool();
        var stopped = _test.Store.Results.Of(_test.Run(name));
        (await tool.RunAsync("resume", name, "--store", _test.Location)).Succeeded();

        var result = _test.Store.Results.Of(_test.Run(name));
        Assert.Equal((StopReason.Budget, stopped.Settings.Budget), (result.StopReason, result.Evaluations));
        Assert.InRange(result.BestValue, 0, stopped.BestValue);
        Assert.Equal(stopped.Summary.History.SkipLast(1), result.Summary.History.Take(stopped.Summary.History.Count - 1));
    }

    [Theory]
    [InlineData("formula")]
    public async Task A_published_algorithm_resumes_to_the_same_bits(string name)
    {
        await CopyAsync();
        using var tool = new Tool();
        var (stopped, (recipe, _, stopAt)) = (_test.Run(name), Runs[name]);
        Assert.InRange(_test.Store.Checkpoints.Load(stopped.Id)[0]!.Evaluations, 0.7 * stopAt, 1.5 * stopAt);
        (await tool.RunAsync("resume", name, "--store", _test.Location)).Succeeded();

        await using var host = new LocalHost(threads: 1);
        var undisturbed = await host.RunAsync(recipe.ToProblem(), stopped.Settings, null, CancellationToken.None);
        Assert.Equal(undisturbed.Bits(), _test.Store.Results.Of(_test.Run(name)).Bits());
        Assert.Equal(0, _test.Count("events WHERE kind <> 'resumed'"));
    }

    [Fact]
    public async Task The_run_of_a_slow_function_resumes_from_its_checkpoint_and_its_value_log()
    {
        await CopyAsync();
        var (patient, stopped) = (new Patient(_test.Location, "async"), _test.Run(Patient.Name));
        Assert.True(_test.Store.Checkpoints.Load(stopped.Id)[0]!.Evaluations < stopped.Evaluations);
        var result = await patient.RunAsync();
        Assert.Equal((await patient.UndisturbedAsync()).Result.Bits(), result.Bits());
        Assert.Equal(result.Evaluations - stopped.Evaluations, patient.Calls);
    }

    public void Dispose() => _test.Dispose();

    private static ProblemRecipe Benchmark(string name) => new() { Benchmark = name, Cec = new CecOptions(Dimension: 12) };

    private static async Task WriteAsync()
    {
        using var test = new TestStore();
        await new Patient(test.Location, "async").InterruptAfterAsync(705);
        foreach (var (name, (recipe, options, stopAt)) in Runs) await InterruptAsync(test, name, recipe, options, stopAt);

        using var connection = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={test.Location};Pooling=false");
        connection.Open();
        using var copy = connection.CreateCommand();
        copy.CommandText = "PRAGMA page_size = 512; VACUUM INTO @path";
        copy.Parameters.AddWithValue("@path", Fixture);
        copy.ExecuteNonQuery();
    }

    private static async Task InterruptAsync(TestStore test, string name, ProblemRecipe recipe, RunOptions options, int stopAt)
    {
        var problem = recipe.ToProblem();
        var run = test.Store.Catalog.Add(new NewRun(name, Definitions.Describe(problem, recipe), Presets.Resolve(problem, options), null), Product.Version, isForCluster: false);
        using var interrupt = new CancellationTokenSource();
        int calls = 0;
        var interrupting = new Problem(problem.Bounds, x =>
        {
            if (++calls == stopAt) interrupt.Cancel();
            if (calls >= stopAt) Thread.Sleep(1);
            return problem.ValuesOf([x.ToArray()], CancellationToken.None).Single().Value;
        });
        await using var host = new LocalHost(threads: 1);
        await using var worker = new Worker(test.Store, host.Runs, _ => { }) { CheckpointInterval = TimeSpan.Zero };
        await worker.RunAsync(run, interrupting, null, interrupt.Token);
    }

    private async Task CopyAsync()
    {
        await Written.Value;
        File.Copy(Fixture, _test.Location);
        Assert.Equal(1, _test.Count("lsgo_format WHERE version = 1"));
    }
}
