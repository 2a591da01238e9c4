using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator.Cluster;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Coordinator.Stored;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors;

/// <summary>Optimizes a <see cref="Problem"/>. Calls are independent, and may run at the same time.</summary>
public static class Lsgo
{
    /// <summary>
    /// Runs until a stop rule holds. A spent budget, a cancellation and a failure are all stop reasons in the result.
    /// </summary>
    /// <param name="problem">The function and its bounds.</param>
    /// <param name="options">How to run; the defaults if null.</param>
    /// <param name="progress">Told about ten times a second, and at the end, from a background thread.</param>
    /// <param name="cancellation">Ends the run with the best so far, once the calls in flight have returned.</param>
    /// <exception cref="InvalidInputException">The problem or an option was refused, before any evaluation.</exception>
    /// <exception cref="IOException">The store cannot be opened, or another process has taken the run over.</exception>
    public static RunResult Optimize(
        Problem problem,
        RunOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default) =>
        OptimizeAsync(problem, options, progress, cancellation).GetAwaiter().GetResult();

    /// <inheritdoc cref="Optimize"/>
    public static async Task<RunResult> OptimizeAsync(
        Problem problem,
        RunOptions? options = null,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new RunOptions();
        var settings = Presets.Resolve(problem, options);
        ResourceCheck.CheckMemory(problem, settings);
        if (options.Store is not null)
            return await LibraryRuns.RunAsync(problem, options, progress, cancellation).ConfigureAwait(false);
        if (options.Name is not null)
            throw new InvalidInputException("A run's name is its name in a store, so Name needs a Store too.");
        var host = new LocalHost(options.Threads);
        await using (host.ConfigureAwait(false))
            return await host.RunAsync(problem, settings, progress, cancellation).ConfigureAwait(false);
    }

    /// <summary>
    /// Queues a run for the cluster on <see cref="RunOptions.Store"/>, and waits for its result. A call with the name
    /// of a stored run waits for that one.
    /// </summary>
    /// <param name="problem">
    /// Its function is not called here. Nodes must host a problem that differs in nothing else.
    /// </param>
    /// <param name="options">How to run. <see cref="RunOptions.Threads"/> is up to each node.</param>
    /// <param name="progress">Told a few times a second, from a background thread.</param>
    /// <param name="cancellation">Ends the waiting, with the best so far. The cluster goes on.</param>
    /// <exception cref="InvalidInputException">The problem or an option was refused.</exception>
    /// <exception cref="IOException">The store cannot be opened.</exception>
    public static Task<RunResult> SubmitAsync(
        Problem problem,
        RunOptions options,
        IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(options);
        return BlockingWork.Start(() => LibraryRuns.Submit(problem, options, progress, cancellation));
    }

    /// <summary>
    /// Makes this process a node of the cluster on a store, as <c>lsgo node</c> does, with problems of its own.
    /// </summary>
    /// <param name="options">The store, the address and the problems.</param>
    /// <param name="cancellation">
    /// Checkpoints the node's runs, hands them back and leaves. The task then completes normally.
    /// </param>
    /// <exception cref="InvalidInputException">An option was refused, or the address cannot be listened on.</exception>
    /// <exception cref="IOException">The store cannot be opened.</exception>
    public static Task RunNodeAsync(NodeOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(options);
        return new ClusterNode(options).RunAsync(cancellation);
    }
}
