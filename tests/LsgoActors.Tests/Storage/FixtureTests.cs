using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems;
using LsgoActors.Problems.Files;
using LsgoActors.Storage.Records;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Storage;

/// <summary>
/// version-1.db holds two runs that were stopped half way. Every later version must open and resume it. Until that
/// format is released, running these tests with LSGO_WRITE_FIXTURE=1 writes the file anew.
/// </summary>
public sealed class FixtureTests : IDisposable
{
    private static readonly string Fixture = Path.Combine(Repository.Root, "tests", "LsgoActors.Tests", "Storage", "version-1.db");
    private static readonly Lazy<Task> Written = new(() => Environment.GetEnvironmentVariable("LSGO_WRITE_FIXTURE") == "1" ? WriteAsync() : Task.CompletedTask);

    private static readonly ProblemRecipe Recipe = new()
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

    private readonly TestStore _test = new();

    [Fact]
    public async Task The_run_of_a_formula_resumes_from_its_checkpoint()
    {
        await CopyAsync();
        using var tool = new Tool();
        var stopped = _test.Run("formula");
        Assert.InRange(_test.Store.Checkpoints.Load(stopped.Id)[0]!.Evaluations, 500, 1000);
        (await tool.RunAsync("resume", "formula", "--store", _test.Location)).Succeeded();

        await using var host = new LocalHost(threads: 1);
        var undisturbed = await host.RunAsync(Recipe.ToProblem(), stopped.Settings, null, CancellationToken.None);
        Assert.Equal(undisturbed.Bits(), _test.Store.Results.Of(_test.Run("formula")).Bits());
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

    private static async Task WriteAsync()
    {
        using var test = new TestStore();
        var patient = new Patient(test.Location, "async");
        await patient.InterruptAfterAsync(705);

        var problem = Recipe.ToProblem();
        var options = patient.Options with { Optimizer = "cmaes", Parameters = new Dictionary<string, double> { ["generations"] = 5 } };
        var run = test.Store.Catalog.Add(new NewRun("formula", Definitions.Describe(problem, Recipe), Presets.Resolve(problem, options), null), Product.Version, isForCluster: false);
        using var interrupt = new CancellationTokenSource();
        int calls = 0;
        var interrupting = new Problem(problem.Bounds, x =>
        {
            if (++calls == 700) interrupt.Cancel();
            Thread.Sleep(1);
            return problem.ValuesOf([x.ToArray()], CancellationToken.None).Single().Value;
        });
        await using (var host = new LocalHost(threads: 1))
        await using (var worker = new Worker(test.Store, host.Runs, _ => { }) { CheckpointInterval = TimeSpan.Zero })
            await worker.RunAsync(run, interrupting, null, interrupt.Token);

        File.Delete(Fixture);
        using var connection = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={test.Location};Pooling=false");
        connection.Open();
        using var copy = connection.CreateCommand();
        copy.CommandText = "PRAGMA page_size = 512; VACUUM INTO @path";
        copy.Parameters.AddWithValue("@path", Fixture);
        copy.ExecuteNonQuery();
    }

    private async Task CopyAsync()
    {
        await Written.Value;
        File.Copy(Fixture, _test.Location);
        Assert.Equal(1, _test.Count("lsgo_format WHERE version = 1"));
    }
}
