using LsgoActors.Cli.Output;
using LsgoActors.Coordinator.Experiments;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems.Files;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Cli.Commands;

/// <summary>What the commands share that do stored work or wait for it: its progress, its outcome and the exit code.</summary>
/// <param name="terminal">Where to show it.</param>
/// <param name="store">The store.</param>
/// <param name="isJson">Whether the outcome is a JSON document.</param>
/// <param name="suggest">Spells a command with a name, for the user to type next.</param>
/// <param name="interrupt">Ctrl-C.</param>
internal sealed class StoredWork(Terminal terminal, Store store, bool isJson, Func<string, string, string> suggest, CancellationToken interrupt)
{
    public Resumption Resumption { get; } = new(store, terminal.Notice, interrupt);

    public async Task<int> RunAsync(StoredRun run, Problem problem, LocalHost host, string? outPath)
    {
        terminal.Notice($"{RunText.Heading(problem, run.Settings)}, stored as {Text.Printable(run.Name)}");
        await using var worker = new Worker(store, host.Runs, terminal.Notice);
        using var hint = Hint(run.Name);
        var result = await ProgressDisplay.ShowAsync(terminal, run.Settings, progress => worker.RunAsync(run, problem, progress, interrupt));
        int code = Show(problem, result, outPath);
        if (result.StopReason == StopReason.Cancelled || (result.StopReason == StopReason.Failed && result.HasBestPoint)) hint.Give();
        return code;
    }

    public async Task<int> RunExperimentAsync(string name, IReadOnlyList<StoredRun> unfinished, int threads, string? data)
    {
        // A problem that has changed is refused before anything is written.
        foreach (var run in unfinished.DistinctBy(run => run.ProblemId)) (Resumption.Reload(run, data).Objective as IDisposable)?.Dispose();
        var runs = Resumption.Reopen(unfinished, isForCluster: false);
        terminal.Notice($"{Text.Printable(name)}: {Text.Counted(runs.Count, "run")} to do");
        if (runs.Count == 0) return ShowExperiment(name, unfinished, []);
        using var hint = Hint(name);
        await using var host = new LocalHost(threads);
        await using var worker = new Worker(store, host.Runs, terminal.Notice);
        var failures = await ProgressDisplay.ShowExperimentAsync(terminal, async report =>
        {
            using var done = new CancellationTokenSource();
            var watching = BlockingWork.Start(() => new Watch(store, _ => { }).Experiment(name, report, done.Token));
            var failed = await Series.RunAsync(worker, runs, run => Resumption.Reload(run, data), interrupt);
            await done.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return failed;
        });
        int code = ShowExperiment(name, unfinished, failures);
        if (code == ExitCode.Interrupted) hint.Give();
        return code;
    }

    /// <summary>For work that the cluster has been given. Ctrl-C ends the waiting, not the work.</summary>
    public async Task<int> FollowAsync(string name, IReadOnlyList<StoredRun> unfinished, bool waits, string? outPath)
    {
        var runs = store.Catalog.Named(name);
        var watch = new Watch(store, terminal.Notice);
        bool isExperiment = runs[0].Name != name;
        terminal.Notice($"{Text.Printable(name)}: {Text.Counted(runs.Count(run => run.Status.IsOpen()), "run")} for the cluster. To watch: {suggest("status", name)}");
        if (!waits)
        {
            foreach (string obstacle in store.Obstacles(runs)) terminal.Notice(obstacle);
            if (!isJson) terminal.Out.WriteLine(Text.Printable(name));
            else if (isExperiment) terminal.WriteJson(json => ExperimentOutput.WriteCounts(json, name, runs));
            else terminal.WriteJson(json => ExperimentOutput.WriteRow(json, runs[0]));
            return ExitCode.Done;
        }
        using var hint = new Farewell(terminal, $"The cluster goes on. To stop it: {suggest("cancel", name)}");
        int code = isExperiment ? await WaitForExperimentAsync(watch, name, unfinished) : await WaitForRunAsync(watch, runs[0], outPath);
        if (interrupt.IsCancellationRequested) hint.Give();
        return code;
    }

    public int Show(Problem problem, RunResult result, string? outPath)
    {
        if (isJson) terminal.WriteJson(json => RunJson.WriteRun(json, problem, result));
        else RunText.WriteSummary(terminal, problem, result);
        if (result.StopReason == StopReason.Failed) terminal.Fail(RunText.Failure(result));
        if (outPath is not null && result.HasBestPoint) BestPointFile.Write(outPath, problem.Bounds, result.BestPoint);
        return ExitCode.Of(result.StopReason);
    }

    private async Task<int> WaitForRunAsync(Watch watch, StoredRun run, string? outPath)
    {
        var ended = await ProgressDisplay.ShowAsync(terminal, run.Settings, progress => BlockingWork.Start(() => watch.Run(run, progress, interrupt)));
        return Show(store.Catalog.ProblemOf(ended).Outline(), store.Results.Of(ended), outPath);
    }

    private async Task<int> WaitForExperimentAsync(Watch watch, string name, IReadOnlyList<StoredRun> wanted)
    {
        await ProgressDisplay.ShowExperimentAsync(terminal, report => BlockingWork.Start(() =>
        {
            watch.Experiment(name, report, interrupt);
            return true;
        }));
        return ShowExperiment(name, wanted, []);
    }

    /// <summary>The exit code tells of the <paramref name="wanted"/> runs, not of any that have since left the experiment's file.</summary>
    private int ShowExperiment(string name, IReadOnlyList<StoredRun> wanted, IReadOnlyList<RunResult> failures)
    {
        var runs = store.Catalog.RunsOf(name);
        ExperimentOutput.Write(terminal, store, name, runs, isJson, isBrief: interrupt.IsCancellationRequested);
        runs = [.. runs.IntersectBy(wanted.Select(run => run.Id), run => run.Id)];
        (string Name, string? Error)[] failed =
        [
            .. failures.Select(result => (result.Name!, result.Error)).UnionBy(runs.Where(run => run.Status == RunStatus.Failed).Select(run => (run.Name, run.Error)), run => run.Item1),
        ];
        foreach (string failure in ExperimentOutput.Failures(failed)) terminal.Fail(failure);
        return failed.Length > 0 && !interrupt.IsCancellationRequested ? ExitCode.Failed
            : runs.All(run => run.Status == RunStatus.Finished) ? ExitCode.Done
            : ExitCode.Interrupted;
    }

    private Farewell Hint(string name) => new(terminal, $"To go on: {suggest("resume", name)}");
}
