using System.Diagnostics.CodeAnalysis;

namespace LsgoActors.SubpopActor.Compute;

/// <summary>A first-in first-out queue with up to so many dedicated threads, started as they are needed.</summary>
internal sealed class DedicatedThreadPool<TJob>(int mostThreads, string threadName) : IDisposable
{
    /// <summary>Users' functions may recurse as deeply as they would on the main thread.</summary>
    private const int StackBytes = 16 << 20;

    private readonly Queue<TJob> _jobs = new();
    private int _threads, _sleepingThreads;
    private bool _isDisposed;

    public int Awake => _threads - _sleepingThreads;

    /// <param name="job">The job.</param>
    /// <param name="serve">The body of a new thread: a loop over <see cref="TryTake"/>.</param>
    /// <param name="wake">False if the caller is one of the threads and is about to take a job.</param>
    public void Add(TJob job, ThreadStart serve, bool wake = true)
    {
        lock (_jobs)
        {
            _jobs.Enqueue(job);
            if (!wake) return;
            if (_sleepingThreads > 0)
            {
                _sleepingThreads--;
                Monitor.Pulse(_jobs);
            }
            else if (_threads < mostThreads)
            {
                string name = $"{threadName}-{_threads}";
                _threads++;
                new Thread(serve, StackBytes) { IsBackground = true, Name = name }.Start();
            }
        }
    }

    /// <summary>Waits for a job. False once the pool is disposed and empty.</summary>
    public bool TryTake([MaybeNullWhen(false)] out TJob job)
    {
        lock (_jobs)
        {
            while (!_jobs.TryDequeue(out job))
            {
                if (_isDisposed) return false;
                _sleepingThreads++;
                Monitor.Wait(_jobs);
            }
            return true;
        }
    }

    public void Dispose()
    {
        lock (_jobs)
        {
            _isDisposed = true;
            _sleepingThreads = 0;
            Monitor.PulseAll(_jobs);
        }
    }
}
