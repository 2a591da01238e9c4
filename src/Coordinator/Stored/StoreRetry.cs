using LsgoActors.Shared;
using LsgoActors.Storage;

namespace LsgoActors.Coordinator.Stored;

/// <summary>
/// Waits for a store that is away, as during a restart, and says so once for each absence. Thread-safe.
/// </summary>
internal sealed class StoreRetry(Action<string> notify)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    private int _isAway;

    /// <summary>Tries at least once. After a cancellation, the next <see cref="StoreException"/> is thrown.</summary>
    public T Try<T>(Func<T> work, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                var result = work();
                ShutdownProgress.NoteStep();
                if (Interlocked.Exchange(ref _isAway, 0) == 1) notify("The store is back.");
                return result;
            }
            catch (StoreException error) when (error.IsTransient && !cancellation.IsCancellationRequested)
            {
                if (Interlocked.Exchange(ref _isAway, 1) == 0) notify($"{error.Message} Waiting for it.");
                cancellation.WaitHandle.WaitOne(Pause);
            }
        }
    }

    public void Try(Action work, CancellationToken cancellation) => Try(
        () =>
        {
            work();
            return true;
        },
        cancellation);
}
