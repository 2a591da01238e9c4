using System.Diagnostics;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Storage;

namespace LsgoActors.Benchmarks.Rig;

/// <summary>Real <c>lsgo node</c> processes on loopback, with a SQLite store of their own.</summary>
internal sealed class LoopbackCluster : IDisposable
{
    private static readonly TimeSpan LongestJoin = TimeSpan.FromMinutes(2);

    private readonly BenchmarkEnvironment _environment;
    private readonly string _store;
    private readonly List<Process> _nodes = [];

    /// <summary>Returns once every node can reach all the others.</summary>
    public LoopbackCluster(BenchmarkEnvironment environment, int nodes, int threads)
    {
        _environment = environment;
        _store = environment.NewFile("db");
        Store.Open(_store).Dispose();
        Task[] joined = [.. Enumerable.Range(0, nodes).Select(_ => Start(threads, $"Nodes within reach: {nodes}."))];
        if (Task.WaitAll(joined, LongestJoin) && !_nodes.Exists(node => node.HasExited)) return;
        Dispose();
        throw new MeasurementException($"{nodes} nodes did not form a cluster.");
    }

    /// <summary>Submits a problem or an experiment, and waits for its JSON result.</summary>
    public ResourceUsage Submit(string what, params string[] flags) =>
        ChildProgram.Run(_environment.Lsgo, ["submit", what, "--wait", "--json", "--store", _store, .. flags]);

    /// <summary>
    /// What each node has done so far, oldest first. The CPU time leaves out the programs that it has started.
    /// </summary>
    public (double CpuSeconds, long Evaluations)[] Totals()
    {
        Thread.Sleep(2 * StoreClient.BeatInterval);
        using var store = Store.Open(_store);
        return [.. store.Nodes.All().Select(row => (CpuSecondsOf(row.Process.Id), row.Load.Evaluations))];

        double CpuSecondsOf(int process) => _nodes.Single(node => node.Id == process).TotalProcessorTime.TotalSeconds;
    }

    public void Dispose()
    {
        foreach (var node in _nodes)
        {
            node.Kill(entireProcessTree: true);
            node.WaitForExit();
            node.Dispose();
        }
    }

    /// <summary>The task ends when the node has logged a line, or has exited.</summary>
    private Task Start(int threads, string awaitedLine)
    {
        var seen = new TaskCompletionSource();
        var node = ChildProgram.Start(
            _environment.Lsgo, ["node", "--threads", $"{threads}", "--allow-programs", "--store", _store]);
        _nodes.Add(node);
        node.ErrorDataReceived += (_, line) =>
        {
            if (line.Data?.Contains(awaitedLine, StringComparison.Ordinal) != false) seen.TrySetResult();
        };
        node.BeginErrorReadLine();
        return seen.Task;
    }
}
