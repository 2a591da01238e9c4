namespace LsgoActors.Tests.Support;

/// <summary>
/// Counts what some work allocates. The runtime now and then adds to a thread's count by itself, while the work's own
/// bytes are the same in each trial. So the least of three trials counts.
/// </summary>
internal static class Allocations
{
    private const int Trials = 3;

    /// <param name="prepare">Sets a trial up afresh, and returns the work to be measured.</param>
    public static long BytesOf(Func<Action> prepare) => Enumerable.Range(0, Trials).Min(_ => BytesOfTrial(prepare()));

    private static long BytesOfTrial(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
