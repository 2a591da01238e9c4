using System.Collections.Concurrent;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Shared.Runs;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Storage;

/// <summary>Stored runs of problems with several outputs, or with kinds of variables.</summary>
public class StatedProblemStoreTests
{
    private static readonly RunOptions Options = ActorRuns.Options("auto", 300);

    public static TheoryData<string> Names => StatedProblem.Names;

    /// <summary>No checkpoint is ever due, so each epoch has only the value log, as after a kill.</summary>
    [Theory, MemberData(nameof(Names))]
    public async Task A_run_goes_on_from_its_value_log_to_the_same_bits_without_a_second_call(string name)
    {
        using var test = new TestStore();
        var stated = StatedProblem.Named(name);
        var expected = stated.RunWithoutActors(Options);
        int calls = 0;
        foreach (long last in new[] { expected.Evaluations / 4, expected.Evaluations / 2 })
        {
            using var stop = new CancellationTokenSource();
            var stopping = stated.Async(halt =>
            {
                if (++calls != last) return;
                stop.Cancel();
                halt.WaitHandle.WaitOne(ActorRuns.Timeout);
            });
            Assert.Equal(StopReason.Cancelled, (await RunAsync(test, stopping, stop.Token)).StopReason);
            Assert.Equal(0, test.Count("checkpoints"));
        }

        var resumed = await RunAsync(test, stated.Async(_ => calls++), CancellationToken.None);
        Assert.Equal(expected.Bits(), resumed.Bits());
        // A failure in the call that was broken off is not logged.
        Assert.InRange(calls, expected.Evaluations, expected.Evaluations + Math.Min(2, expected.FailedEvaluations));
    }

    [Theory, Sqlite, Postgres]
    public async Task The_store_gives_back_the_problem_and_the_result(string kind)
    {
        using var test = new TestStore(kind);
        foreach (string name in Names)
        {
            var problem = StatedProblem.Named(name).Plain;
            var result = await ActorRuns.RunAsync(problem, Options with { Store = test.Location, Name = name });

            Assert.Equal(result.Bits(), test.Store.Results.Of(test.Run(name)).Bits());
            var stored = test.Store.Definitions.ProblemOf(test.Run(name));
            Assert.Equal(problem.Schema.Constraints, stored.Schema.Constraints);
            Assert.Equal(problem.Bounds.Names, stored.Bounds.Names);
            Assert.All(RunDefinitions.Changes(stored, stored.Outline(), isFunction: true), change =>
                Assert.Equal("the start point", change));
        }
    }

    [Theory, Sqlite, Postgres]
    public async Task An_infeasible_run_has_no_best_value_in_any_table(string kind)
    {
        using var test = new TestStore(kind);
        var outputs = Outputs.Value(Constraint.AtLeast("reach", 8));
        var problem = new Problem(Bounds.Uniform(1, 0, 5), outputs, (x, all) => all.Fill(x[0]));
        var result = await RunAsync(test, problem, CancellationToken.None);

        var run = test.Run("a");
        Assert.Equal((RunStatus.Finished, null, 8 - result.BestPoint[0]), (run.Status, run.BestValue, run.Violation));
        Assert.Equal(result.Bits(), test.Store.Results.Of(run).Bits());
        Assert.NotEmpty(result.Summary.ViolationHistory);
        foreach (string table in new[] { "runs", "results", "history", "best_points" })
            Assert.Equal(0, test.Count($"{table} WHERE best_value IS NOT NULL"));
    }

    [Theory, Sqlite(true), Sqlite(false), Postgres(true), Postgres(false)]
    public async Task The_point_stored_before_any_checkpoint_is_in_the_users_values_and_feasible_first(
        string kind, bool canBeMet)
    {
        using var test = new TestStore(kind);
        using var stop = new CancellationTokenSource();
        var seen = new ConcurrentQueue<double>();
        bool isHeld = false;
        double limit = canBeMet ? 500 : 10;
        var bounds = new Bounds([Variable.Log("rate", 100, 1e4)]);
        var problem = new Problem(bounds, Outputs.Value(Constraint.AtMost("cap", limit)), async (x, outputs, halt) =>
        {
            isHeld = seen.Count >= 5 && (!canBeMet || seen.Any(rate => rate <= limit));
            if (isHeld) await Task.Delay(Timeout.Infinite, halt);
            seen.Enqueue(x.Span[0]);
            outputs.Span.Fill(x.Span[0]);
        })
        { Maximize = true, Start = [5000] };
        var running = RunAsync(test, problem, stop.Token);
        await Eventually.HoldsAsync(() => isHeld);
        double best = canBeMet ? seen.Where(rate => rate <= limit + 1e-6).Max() : seen.Min();
        var score = canBeMet ? new Score(best, null) : new Score(null, best - limit);
        await Eventually.HoldsAsync(() => test.Run("a") is var run && new Score(run.BestValue, run.Violation) == score);

        var live = test.Store.Results.Of(test.Run("a"));
        Assert.Equal((canBeMet, best, best), (live.IsFeasible, live.BestPoint[0], Assert.Single(live.Constraints)));
        await stop.CancelAsync();
        Assert.Equal(score, (await running).Summary.Score);
    }

    [Fact]
    public async Task A_change_of_a_variable_or_an_output_refuses_a_resume_by_name()
    {
        using var test = new TestStore();
        await RunAsync(test, Make(), CancellationToken.None);
        (Problem Problem, string Change)[] cases =
        [
            (Make(size: Variable.Integer("size", 1, 9)), "the variables' types"),
            (Make(size: Variable.Log("size", 1, 9)), "the variables' scales"),
            (Make(size: Variable.Real("width", 1, 9)), "the variables' names"),
            (Make(label: "zinc"), "the variables' values"),
            (Make(outputs: Outputs.Value(Constraint.AtMost("mass", 6))), "the constraint 'mass'"),
            (Make(outputs: Outputs.Value(Constraint.AtMost("mass", 5, tolerance: 1))), "the constraint 'mass'"),
            (Make(outputs: Outputs.Residuals(1, Constraint.AtMost("mass", 5))), "the residuals"),
        ];
        foreach (var (problem, change) in cases)
        {
            var refusal = await Assert.ThrowsAsync<InvalidInputException>(
                () => RunAsync(test, problem, CancellationToken.None));
            Assert.Contains($"because {change} changed", refusal.Message);
        }

        static Problem Make(Variable? size = null, string label = "tin", Outputs? outputs = null) => new(
            new Bounds([size ?? Variable.Real("size", 1, 9), Variable.Category("alloy", "steel", label)]),
            outputs ?? Outputs.Value(Constraint.AtMost("mass", 5)),
            (x, all) => all.Fill(x[0]));
    }

    [Fact]
    public async Task A_run_of_format_1_goes_on_although_a_column_has_gained_a_meaning()
    {
        using var tool = new LsgoRunner();
        tool.Folder.Write("v.csv", "name,lower,upper\na,0,5\nb,0,5\n");
        string file = tool.Folder.Write(
            "p.toml", "variables = \"v.csv\"\n[objective]\nformula = \"(a - 1.5)^2 + abs(b - a)\"\n");
        (await tool.RunAsync("run", file, "--budget", "20", "--seed", "1", "--name", "a")).Succeeded();
        tool.Folder.Write("v.csv", "name,lower,upper,type\na,0,5,integer\nb,0,5,integer\n");
        Assert.NotEqual(0, (await tool.RunAsync("resume", "a", "--budget", "40")).ExitCode);

        using (var database = LsgoActors.Storage.Store.DatabaseAt(tool.Store))
            database.Write(session => session.Execute($"UPDATE runs SET first_format = 1"));
        var resumed = (await tool.RunAsync("resume", "a", "--budget", "40", "--json")).Succeeded();
        Assert.Equal(40, (int)resumed.Json["evaluations"]!);
    }

    [Theory]
    [InlineData("constrained", 1)]
    [InlineData("constrained", 30)]
    [InlineData("residuals", 15)]
    [InlineData("integers", 30)]
    public async Task An_outage_stops_the_run_and_costs_it_nothing(string name, int workingCalls)
    {
        using var test = new TestStore();
        var stated = StatedProblem.Named(name);
        int calls = 0;
        var licensed = stated.Async(_ =>
        {
            if (++calls > workingCalls) throw new IOException("No licence.");
        });

        var stopped = await RunAsync(test, licensed, CancellationToken.None);
        Assert.Equal((StopReason.Failed, true, calls), (stopped.StopReason, stopped.HasBestPoint, stopped.Evaluations));
        Assert.Contains("has stopped working", stopped.Error);

        var resumed = await RunAsync(test, stated.Async(), CancellationToken.None);
        Assert.Equal(stated.RunWithoutActors(Options).Bits(), resumed.Bits());
    }

    private static Task<RunResult> RunAsync(TestStore test, Problem problem, CancellationToken stop)
    {
        var options = Options with { Store = test.Location, Name = "a" };
        var running = LibraryRuns.RunAsync(problem, options, null, stop, checkpointInterval: TimeSpan.FromDays(1));
        return running.WaitAsync(ActorRuns.Timeout, CancellationToken.None);
    }
}
