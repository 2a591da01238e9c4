using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Coordinator.Stored;

namespace LsgoActors;

/// <summary>Optimizes a <see cref="Problem"/>. Calls are independent, and may run at the same time.</summary>
public static class Lsgo
{
    /// <summary>Runs until a stop rule holds. A spent budget, a cancellation and a failure are all stop reasons in the result.</summary>
    /// <param name="problem">The function and its bounds.</param>
    /// <param name="options">How to run; the defaults if null.</param>
    /// <param name="progress">Told about ten times a second, and at the end, from a background thread.</param>
    /// <param name="cancellation">Ends the run with the best so far, once the calls in flight have returned.</param>
    /// <exception cref="InvalidInputException">The problem or an option was refused, before any evaluation.</exception>
    /// <exception cref="IOException">The store cannot be opened, or another process has taken the run over.</exception>
    public static RunResult Optimize(Problem problem, RunOptions? options = null, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default) =>
        OptimizeAsync(problem, options, progress, cancellation).GetAwaiter().GetResult();

    /// <inheritdoc cref="Optimize"/>
    public static async Task<RunResult> OptimizeAsync(
        Problem problem, RunOptions? options = null, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new RunOptions();
        var settings = Presets.Resolve(problem, options);
        if (options.Store is not null) return await LibraryRuns.RunAsync(problem, options, progress, cancellation).ConfigureAwait(false);
        if (options.Name is not null) throw new InvalidInputException("A run's name is its name in a store, so Name needs a Store too.");
        var host = new LocalHost(options.Threads);
        await using (host.ConfigureAwait(false))
            return await host.RunAsync(problem, settings, progress, cancellation).ConfigureAwait(false);
    }
}
