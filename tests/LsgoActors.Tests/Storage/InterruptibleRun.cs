using LsgoActors.Coordinator.Stored;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Storage;

/// <summary>
/// A stored run of a .NET function, to which a test can do something at an exact call. Every round ends in a
/// checkpoint.
/// </summary>
internal sealed class InterruptibleRun(string store, string form = "plain")
{
    /// <summary>A run in version-1-algorithms.db has this name.</summary>
    public const string Name = "patient";

    private static readonly ObjectiveFunction Blocks = TestFunctions.Blocks(size: 3, count: 3);

    private long _calls, _due;
    private Action<CancellationToken>? _act;

    public RunOptions Options { get; set; } = ActorRuns.Options("ccfr+sansde", 1500) with
    {
        Grouping = "hidg",
        Parameters = new Dictionary<string, double> { ["generations"] = 3, ["sansde.population"] = 10 },
    };

    public long Calls => _calls;

    /// <summary>In the form "plain", "slow", "async" or "batch". It fails in a part of the box.</summary>
    public Problem Problem => form switch
    {
        "async" => new(TestFunctions.Box(10), (x, halt) => ValueTask.FromResult(Evaluate(x.Span, halt))),
        "batch" => new(TestFunctions.Box(10), (points, values) =>
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = Fails(points[10 * i]) ? Fail() : Evaluate(points.Slice(10 * i, 10), CancellationToken.None);
        }),
        _ => new(TestFunctions.Box(10), x => Evaluate(x, CancellationToken.None)),
    };

    /// <summary>The same run without a store, by another copy of the function.</summary>
    public async Task<(RunResult Result, InterruptibleRun Twin)> UndisturbedAsync()
    {
        var twin = new InterruptibleRun(store, form);
        return (await ActorRuns.RunAsync(twin.Problem, Options), twin);
    }

    public Task<RunResult> RunAsync(TimeSpan checkpointInterval = default, CancellationToken cancellation = default) =>
        LibraryRuns.RunAsync(
            Problem,
            Options with { Store = store, Name = Name },
            null,
            cancellation,
            checkpointInterval).WaitAsync(ActorRuns.Timeout, CancellationToken.None);

    /// <summary>The call that is so many from now does this first.</summary>
    public void After(int calls, Action act) => (_due, _act) = (_calls + calls, _ => act());

    public async Task<RunResult> InterruptAfterAsync(int calls, TimeSpan checkpointInterval = default)
    {
        using var interrupt = new CancellationTokenSource();
        _due = _calls + calls;
        _act = halt =>
        {
            interrupt.Cancel();
            if (halt.CanBeCanceled) halt.WaitHandle.WaitOne(ActorRuns.Timeout);
        };
        var result = await RunAsync(checkpointInterval, interrupt.Token);
        Assert.Equal(StopReason.Cancelled, result.StopReason);
        return result;
    }

    /// <summary>Away from where the grouping probes, which would otherwise find one group.</summary>
    private static bool Fails(double first) => first is > 3.5 and < 4.9;

    private double Fail()
    {
        Count(CancellationToken.None);
        return double.NaN;
    }

    private double Evaluate(ReadOnlySpan<double> x, CancellationToken halt)
    {
        Count(halt);
        return Fails(x[0]) ? throw new ArithmeticException("Out of range.") : Blocks(x);
    }

    private void Count(CancellationToken halt)
    {
        if (Interlocked.Increment(ref _calls) == _due) _act?.Invoke(halt);
        if (form is "slow" or "batch") Thread.Sleep(1);
    }
}
