using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Runs;

/// <summary>However a run ends, it gives the best so far, its own reason, and the true number of calls.</summary>
public class StoppingTests
{
    private const long Endless = 1_000_000_000_000;

    public static TheoryData<string, int> Threads => TheoryCases.Cross(ActorRuns.Algorithms, [1, 4]);

    [Theory]
    [MemberData(nameof(Threads))]
    public async Task By_target(string algorithm, int threads)
    {
        var probe = new RecordingObjective(TestFunctions.Box(9), TestFunctions.Blocks(2, 4));
        var result = await ActorRuns.RunAsync(probe, Options(algorithm, threads) with { Target = 1e-3 });
        Assert.Equal(StopReason.Target, result.StopReason);
        Assert.InRange(result.BestValue, 0, 1e-3);
    }

    [Theory]
    [MemberData(nameof(Threads))]
    public async Task By_time(string algorithm, int threads)
    {
        static double Slow(ReadOnlySpan<double> x)
        {
            Thread.Sleep(1);
            return TestFunctions.Rosenbrock(x);
        }
        var limit = TimeSpan.FromMilliseconds(150);
        var probe = new RecordingObjective(TestFunctions.Box(9), Slow);
        var result = await ActorRuns.RunAsync(probe, Options(algorithm, threads) with { TimeLimit = limit });
        Assert.Equal(StopReason.Time, result.StopReason);
        Assert.True(result.Elapsed >= limit);
    }

    [Theory]
    [MemberData(nameof(Threads))]
    public async Task By_cancellation_in_any_phase(string algorithm, int threads)
    {
        foreach (int cancelAt in new[] { 1, 60, 1500 })
        {
            using var cancellation = new CancellationTokenSource();
            var (calls, blocks) = (0, TestFunctions.Blocks(3, 8));
            var probe = new RecordingObjective(TestFunctions.Box(30), x =>
            {
                if (Interlocked.Increment(ref calls) == cancelAt) cancellation.Cancel();
                if (cancellation.IsCancellationRequested) Thread.Sleep(1);
                return blocks(x);
            });
            var result = await ActorRuns.RunAsync(
                probe.Problem, Options(algorithm, threads), cancellation: cancellation.Token);
            probe.AssertHonest(result);
            Assert.Equal((StopReason.Cancelled, true), (result.StopReason, result.HasBestPoint));
        }
    }

    [Fact]
    public async Task Before_the_first_call()
    {
        var probe = new RecordingObjective(TestFunctions.Box(2), TestFunctions.Sphere);
        var cancelled = new CancellationToken(canceled: true);
        var result = await ActorRuns.RunAsync(probe.Problem, Options("auto", 1), cancellation: cancelled);
        Assert.Equal(
            (StopReason.Cancelled, false, 0, 0),
            (result.StopReason, result.HasBestPoint, result.Evaluations, probe.Calls));
    }

    [Fact]
    public async Task A_cancellation_reaches_the_calls_in_flight_and_they_do_not_count_as_failed()
    {
        using var cancellation = new CancellationTokenSource();
        int calls = 0;
        var problem = new Problem(TestFunctions.Box(4), async (x, halt) =>
        {
            if (Interlocked.Increment(ref calls) <= 20) return TestFunctions.Sphere(x.Span);
            await cancellation.CancelAsync();
            await Task.Delay(Timeout.Infinite, halt);
            return 0;
        });
        var result = await ActorRuns.RunAsync(problem, Options("auto", 4), cancellation: cancellation.Token);
        Assert.Equal(
            (StopReason.Cancelled, true, calls, 0),
            (result.StopReason, result.HasBestPoint, result.Evaluations, result.FailedEvaluations));
    }

    private static RunOptions Options(string algorithm, int threads) =>
        ActorRuns.Options(algorithm, Endless) with { Threads = threads, Width = threads };
}
