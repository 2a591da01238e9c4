using LsgoActors.Storage.Records;

namespace LsgoActors.Coordinator.Stored;

/// <summary>
/// Lets runs of the same problem share one copy of it, with its tables or its running programs. The last one used
/// stays for the next run, unless it holds programs. Thread-safe.
/// </summary>
internal sealed class ProblemCache(Func<StoredRun, Problem> load)
{
    private readonly Dictionary<string, Entry> _entries = [];

    /// <summary>The problem is loaded when it is first asked for.</summary>
    public Handle Acquire(StoredRun run)
    {
        lock (_entries)
        {
            if (!_entries.TryGetValue(run.ProblemId, out var entry))
            {
                foreach (var (id, _) in _entries.Where(other => other.Value.Users == 0)) _entries.Remove(id);
                _entries[run.ProblemId] = entry = new Entry(new Lazy<Problem>(() => load(run)));
            }
            entry.Users++;
            return new Handle(entry.Problem, () => Release(run.ProblemId, entry));
        }
    }

    private void Release(string id, Entry entry)
    {
        var objective = entry.Problem.IsValueCreated ? entry.Problem.Value.Objective : null;
        lock (_entries)
        {
            entry.Users--;
            bool staysCached = objective is not (null or IDisposable);
            if (entry.Users > 0 || staysCached) return;
            _entries.Remove(id);
        }
        (objective as IDisposable)?.Dispose();
    }

    internal sealed class Handle(Lazy<Problem> problem, Action release) : IDisposable
    {
        public Lazy<Problem> Problem => problem;

        public void Dispose() => release();
    }

    private sealed record Entry(Lazy<Problem> Problem)
    {
        public int Users { get; set; }
    }
}
