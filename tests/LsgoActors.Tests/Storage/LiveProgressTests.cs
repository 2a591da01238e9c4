using System.Collections.Concurrent;
using LsgoActors.Shared.Runs;
using LsgoActors.Tests.Cli;
using LsgoActors.Tests.Cluster;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Storage;

/// <summary>What the store and the terminal show of a run while it goes on.</summary>
[Collection(nameof(Nodes))]
public sealed class LiveProgressTests : IDisposable
{
    private readonly LsgoRunner _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory, Sqlite(false), Sqlite(true), Postgres(true)]
    public async Task Status_has_the_best_point_and_the_failures_in_the_middle_of_the_first_batch(
        string kind, bool maximize)
    {
        using var test = new TestStore(kind);
        using var stop = new CancellationTokenSource();
        var (calls, seen) = (0, new ConcurrentBag<(double Value, double[] Point)>());
        var problem = new Problem(TestFunctions.Box(4), async (x, halt) =>
        {
            if (++calls is 2 or 3) throw new ArithmeticException("No convergence.");
            if (calls > 7) await Task.Delay(Timeout.Infinite, halt);
            seen.Add((TestFunctions.Sphere(x.Span), x.ToArray()));
            return TestFunctions.Sphere(x.Span);
        })
        { Maximize = maximize };
        var options = ActorRuns.Options("ccfr", 1000) with { Store = test.Location, Name = "a" };
        var running = ActorRuns.RunAsync(problem, options, cancellation: stop.Token);
        await Eventually.HoldsAsync(() => calls > 7);
        var best = maximize ? seen.MaxBy(call => call.Value) : seen.MinBy(call => call.Value);
        await Eventually.HoldsAsync(() => test.Run("a") is { Evaluations: 7 } run && run.BestValue == best.Value);

        var status = await _tool.RunAsync("status", "a", "--json", "--store", test.Location);
        Assert.Equal(best.Point, OutFileTests.PointOf(status));
        Assert.Equal((best.Value, 7), ((double)status.Json["best_value"]!, (int)status.Json["evaluations"]!));
        Assert.Equal(2, (int)status.Json["failed_evaluations"]!);
        string text = (await _tool.RunAsync("status", "a", "--store", test.Location)).Out;
        Assert.Matches("Evaluations  7 in .*\nFailed       2 .*No convergence", text);
        var export = await _tool.RunAsync("export", "a", "--format", "best", "--store", test.Location);
        Assert.Equal(best.Point, OutFileTests.PointIn(export.Out));
        await stop.CancelAsync();
        await running;
    }

    [Theory]
    [InlineData("--algorithm auto")]
    [InlineData("--algorithm ccfr --grouping hidg --width 4")]
    [InlineData("--algorithm jade --set generations=1e6")]
    public async Task The_stored_point_of_a_quick_run_always_gives_its_stored_value(string options)
    {
        string problem = _tool.Formula("sum(i, 0, n-2, 100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)", 2000);
        using var store = LsgoActors.Storage.Store.Open(_tool.Store);
        var samples = new ConcurrentDictionary<double, double[]>();
        string[] run = ["run", problem, "--budget", "1e12", "--name", "a", "--threads", "2", .. options.Split(' ')];
        var running = _tool.RunAsync(run, _ => !samples.IsEmpty);
        await Eventually.HoldsAsync(() =>
        {
            if (store.Definitions.Find("a") is { } stored && store.Results.Progress.BestOf(stored.Id) is { } best)
                samples[best.Value] = best.Point;
            return running.IsCompleted;
        });
        Assert.Equal(130, (await running).ExitCode);
        foreach (var (value, x) in samples)
        {
            double expected = x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(1 - a, 2)).Sum();
            Assert.Equal(expected, value, tolerance: 1e-9 * (1 + expected));
        }
    }

    [Fact]
    public async Task A_better_point_outlasts_an_interrupted_replay_but_not_the_end_of_the_run()
    {
        using var test = new TestStore();
        var subject = new InterruptibleRun(test.Location, "async");
        await subject.InterruptAfterAsync(100);
        var better = new EvaluatedPoint(-1, new double[10]);
        test.Store.Results.Progress.Offer(test.Run(InterruptibleRun.Name).Key, better);
        test.Store.Results.Progress.Offer(test.Run(InterruptibleRun.Name).Key, better with { Value = -0.5 });

        var interrupted = await subject.InterruptAfterAsync(300);
        Assert.Equal((-1, -1), (interrupted.BestValue, test.Run(InterruptibleRun.Name).BestValue));
        Assert.Equal(better.Point, interrupted.BestPoint);
        Assert.Equal((await subject.UndisturbedAsync()).Result.Bits(), (await subject.RunAsync()).Bits());
        Assert.Equal(0, test.Count("best_points"));
    }

    [Fact]
    public async Task A_point_from_another_node_is_stored_before_the_owner_hears_of_it()
    {
        using var test = new TestStore();
        using var stop = new CancellationTokenSource();
        var options = ActorRuns.Options("ccfr+sansde", 1_000_000) with
        {
            Store = test.Location,
            Name = "a",
            Grouping = "singletons",
            Scheduler = "round-robin",
            Width = 2,
            Parameters = new Dictionary<string, double>
            {
                ["generations"] = 1,
                ["sansde.population"] = 8,
                ["start-population"] = 4,
            },
        };
        await using var owner =
            new TestNode(test.Location, Slow(x => Task.FromResult(TestFunctions.Sphere(x))), isEager: true);
        var submitted = Lsgo.SubmitAsync(Slow(_ => Task.FromResult(0.0)), options, cancellation: stop.Token);
        await owner.SaysAsync("started");

        // Once it has a subpopulation, the helper finds one far better point, and then answers no more.
        double[]? found = null;
        await using var helper = new TestNode(test.Location, Slow(async x =>
        {
            if (found is null && test.Store.Results.HomesOf(test.Run("a")).Values.Distinct().Count() < 2)
                return TestFunctions.Sphere(x);
            if (Interlocked.CompareExchange(ref found, x, null) is null) return -7;
            await Task.Delay(Timeout.Infinite, stop.Token);
            return 0;
        }), isEager: true);
        try
        {
            await Eventually.HoldsAsync(() => test.Run("a").BestValue == -7);
        }
        finally
        {
            await stop.CancelAsync();
        }
        Assert.Equal(found!, (await submitted).BestPoint);

        static Problem Slow(Func<double[], Task<double>> function) => new(TestFunctions.Box(4), async (x, halt) =>
        {
            await Task.Delay(20, halt);
            return await function(x.ToArray());
        });
    }

    [FactIf(Prerequisite.Unix)]
    public async Task The_first_failure_is_told_at_once_and_the_progress_line_counts()
    {
        _tool.Folder.Write("model.sh", "read x; echo 1; read x; echo nan; sleep 1000");
        string problem = _tool.Folder.Write(
            "p.toml", "dimension = 2\nlower = 0\nupper = 1\n[objective]\ncommand = [\"sh\", \"model.sh\"]\n");
        var run = await _tool.RunAsync(
            ["run", problem, "--threads", "1"], line => line.Contains("best 1  1 failed", StringComparison.Ordinal));
        Assert.Equal(130, run.ExitCode);
        Assert.Single(
            run.Error.Split('\n'), line => line.StartsWith("An evaluation failed: ", StringComparison.Ordinal));
    }

    [FactIf(Prerequisite.Unix)]
    public async Task Waiting_for_a_run_that_every_node_refuses_says_so_with_the_remedy()
    {
        string problem =
            _tool.Folder.Write("p.toml", "dimension = 1\nlower = 0\nupper = 1\n[objective]\ncommand = [\"cat\"]\n");
        await using var node = new TestNode(_tool.Store);
        var waited = await _tool.RunAsync(
            ["submit", problem, "--name", "a", "--wait"],
            line => line.StartsWith("No running node will take it", StringComparison.Ordinal));
        Assert.Matches("(?s)without --allow-programs.*lsgo resume a --submit --wait", waited.Error);
        Assert.Contains("No running node will take it", (await _tool.RunAsync("status", "a")).Out);
    }
}
