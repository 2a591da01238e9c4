namespace LsgoActors.SubpopActor.Compute;

/// <summary>
/// Gives work that waits, as for the store, a thread of its own: the thread pool carries the cluster's heartbeats.
/// </summary>
internal static class BlockingWork
{
    private const TaskCreationOptions Options =
        TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;

    public static Task<T> Start<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, Options, TaskScheduler.Default);

    public static Task Start(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, Options, TaskScheduler.Default);
}
