using LsgoActors.Coordinator.Stored;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;
using LsgoActors.Tests.Storage;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Experiments;

public class TimeLeftEstimatorTests
{
    private readonly TimeLeftEstimator _estimator = new();

    [Fact]
    public void Falling_back_to_a_checkpoint_does_not_slow_the_pace()
    {
        // A run takes 128 s. This one was killed at three quarters, and its checkpoint is at one quarter.
        Assert.Null(SecondsLeft(0, Running(1, 0.75), Pending(2)));
        Assert.Null(SecondsLeft(1, Running(1, 0.25), Pending(2)));
        Assert.Null(SecondsLeft(33, Running(1, 0.5), Pending(2)));
        Assert.Equal(160, SecondsLeft(65, Running(1, 0.75), Pending(2)));
    }

    [Fact]
    public void Resuming_among_slow_runs_does_not_make_the_quick_ones_seem_slow()
    {
        RunCompletion[] others =
        [
            new(1, "p", "slow", RunStatus.Finished, 128, 1),
            new(2, "p", "quick", RunStatus.Finished, 2, 1),
            Pending(4) with { Problem = "q", Algorithm = "quick" },
        ];
        SecondsLeft(0, [Running(3, 0), .. others]);
        SecondsLeft(32, [Running(3, 0.25), .. others]);
        Assert.Equal(66, SecondsLeft(64, [Running(3, 0.5), .. others]));
    }

    [Fact]
    public void Neither_waiting_for_a_node_nor_a_failure_counts_as_work()
    {
        SecondsLeft(0, Pending(1), Pending(2));
        SecondsLeft(1000, Running(1, 0.25), Pending(2));
        Assert.Equal(64, SecondsLeft(1032, Running(1, 0.5), Running(2, 1) with { Status = RunStatus.Failed }));
    }

    [Theory, Sqlite, Postgres]
    public async Task A_share_leaves_out_what_must_be_replayed_and_heeds_a_time_limit(string kind)
    {
        using var test = new TestStore(kind);
        using var tool = new LsgoRunner();
        tool.Formula("x[0]^2", 1);
        string file = tool.Folder.Write(
            "study.toml", "problems = \"problem.toml\"\nalgorithms = \"jade\"\nruns = 4\nbudget = 100\ntime = \"80s\"");
        (await tool.RunAsync("submit", file, "--store", test.Location)).Succeeded();
        test.Execute($"UPDATE runs SET evaluations = 50");
        test.Execute($"UPDATE runs SET status = 'running' WHERE seed = 2");
        test.Execute($"UPDATE runs SET status = 'running', seconds = 60 WHERE seed = 3");
        test.Execute(
            $"INSERT INTO checkpoints (run, number, data) SELECT id, 1, {new byte[1]} FROM runs WHERE seed = 4");
        Assert.Equal(
            [0, 0.5, 0.75, 0.5],
            test.Store.Definitions.ProgressOf("study").OrderBy(run => run.Id).Select(run => run.Share));
    }

    private static RunCompletion Running(long id, double share) => new(id, "p", "slow", RunStatus.Running, 0, share);

    private static RunCompletion Pending(long id) => Running(id, 0) with { Status = RunStatus.Pending };

    private double? SecondsLeft(int second, params RunCompletion[] runs) =>
        _estimator.Update(runs, TimeSpan.FromSeconds(second))?.TotalSeconds;
}
