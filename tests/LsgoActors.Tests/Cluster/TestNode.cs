using System.Collections.Concurrent;
using LsgoActors.Tests.Support;

namespace LsgoActors.Tests.Cluster;

/// <summary>A node in the test's own process, on loopback.</summary>
internal sealed class TestNode : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentQueue<string> _log = [];
    private readonly Task _running;

    /// <summary>
    /// Subpopulations move and show only at checkpoints, which a loaded machine would put off.
    /// <paramref name="isEager"/> takes one after every round.
    /// </summary>
    public TestNode(
        string store, Problem? problem = null, string? certificates = null, string? data = null, bool isEager = false,
        int threads = 2)
    {
        var options = new NodeOptions
        {
            Store = store,
            Problems = problem is null ? [] : [problem],
            Threads = threads,
            Certificates = certificates,
            Data = data,
            Log = _log.Enqueue,
            CheckpointInterval = TimeSpan.FromSeconds(isEager ? 0 : 2),
        };
        _running = Lsgo.RunNodeAsync(options, _stop.Token);
    }

    public bool HasSaid(string words) =>
        _running.IsFaulted
            ? throw _running.Exception
            : _log.Any(line => line.Contains(words, StringComparison.Ordinal));

    public Task SaysAsync(string words) => Eventually.HoldsAsync(() => HasSaid(words), $"A node says '{words}'.");

    public async Task StopAsync()
    {
        await _stop.CancelAsync();
        await _running.WaitAsync(ActorRuns.Timeout);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _stop.Dispose();
    }
}

/// <summary>Nodes miss heartbeats when other tests hold all of the process's threads, so these run alone.</summary>
[CollectionDefinition(nameof(Nodes), DisableParallelization = true)]
public sealed class Nodes;
