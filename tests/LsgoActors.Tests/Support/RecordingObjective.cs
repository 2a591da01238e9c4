using LsgoActors.Shared.Numerics;

namespace LsgoActors.Tests.Support;

/// <summary>An objective that records its calls, to check what a run reports. Thread-safe.</summary>
internal sealed class RecordingObjective(Bounds bounds, ObjectiveFunction function)
{
    private readonly Lock _sync = new();
    private int _inFlight;

    public Bounds Bounds => bounds;

    public ObjectiveFunction Function => function;

    public long Calls { get; private set; }

    /// <summary>The calls that threw or gave no finite value.</summary>
    public long Failures { get; private set; }

    public long CallsOutsideBounds { get; private set; }

    public int MostCallsAtOnce { get; private set; }

    public double Least { get; private set; } = double.PositiveInfinity;

    public double Greatest { get; private set; } = double.NegativeInfinity;

    public double[]? FirstPoint { get; private set; }

    /// <summary>A hash of every point so far, in order.</summary>
    public ulong Trail { get; private set; }

    public Problem Problem => new(bounds, Evaluate);

    public double Evaluate(ReadOnlySpan<double> x)
    {
        Enter(x);
        double value = double.NaN;
        try
        {
            return value = function(x);
        }
        finally
        {
            Leave(value);
        }
    }

    /// <summary>
    /// What every run guarantees: true counts within the budget, no call outside the box, and a best that was seen.
    /// </summary>
    public void AssertHonest(RunResult result, bool maximize = false, bool isRepeatable = true)
    {
        Assert.Equal((result.Evaluations, result.FailedEvaluations, 0L), (Calls, Failures, CallsOutsideBounds));
        Assert.InRange(Calls, result.GroupingEvaluations, result.Settings.Budget);
        if (result.StopReason == StopReason.Budget) Assert.Equal(result.Settings.Budget, Calls);
        Assert.Equal(Calls > Failures, result.HasBestPoint);
        if (!result.HasBestPoint) return;
        Assert.True(
            result.StopReason != StopReason.Failed
                || result.Error?.Contains("progress handler", StringComparison.Ordinal) == true,
            result.Error);
        Assert.Equal(maximize ? Greatest : Least, result.BestValue);
        if (isRepeatable) Assert.Equal(result.BestValue, function([.. result.BestPoint]));
    }

    private void Enter(ReadOnlySpan<double> x)
    {
        bool isInside = x.Length == bounds.Dimension;
        for (int i = 0; i < x.Length && isInside; i++) isInside = x[i] >= bounds.Lower[i] && x[i] <= bounds.Upper[i];
        ulong hash = TestFunctions.Hash(x);
        lock (_sync)
        {
            Calls++;
            CallsOutsideBounds += isInside ? 0 : 1;
            MostCallsAtOnce = Math.Max(MostCallsAtOnce, ++_inFlight);
            FirstPoint ??= x.ToArray();
            Trail = RandomStream.Mix(Trail ^ hash);
        }
    }

    private void Leave(double value)
    {
        lock (_sync)
        {
            _inFlight--;
            if (double.IsFinite(value))
            {
                Least = Math.Min(Least, value);
                Greatest = Math.Max(Greatest, value);
            }
            else
            {
                Failures++;
            }
        }
    }
}
