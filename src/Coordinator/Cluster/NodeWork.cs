using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;
using LsgoActors.SubpopActor;
using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Coordinator.Cluster;

/// <summary>The runs that a node owns or helps with. It takes on only those to which it would give the same values as any other node.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source holds no timer, and work that is winding down may still read it.")]
internal sealed class NodeWork
{
    private readonly Worker _worker;
    private readonly NodeOptions _options;
    private readonly ProblemShelf _shelf;
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentDictionary<Task, bool> _tasks = new();
    private readonly ConcurrentDictionary<string, bool> _told = new();

    public NodeWork(Worker worker, NodeOptions options) => (_worker, _options, _shelf) = (worker, options, new ProblemShelf(Load));

    public string Here => _worker.Node.Name;

    public Workshop Workshop => _worker.Host.Workshop;

    private Store Store => _worker.Store;

    /// <summary>Takes a run to its end, if the store says that this node owns it.</summary>
    public Task DriveAsync(long id) => Track(async () =>
    {
        if (Store.Catalog.Find(id) is not { } run || run.Node != _worker.Node.Id) return;
        using var loan = _shelf.Borrow(run);
        if (!Admits(run, loan)) return;
        string name = Text.Printable(run.Name);
        _worker.Notify($"{name}: {(run.Evaluations > 0 ? $"taken over after {Text.Count(run.Evaluations)} evaluations" : "started")}.");
        try
        {
            var result = await new RunDriver(_worker, run, loan.Problem, null, _stop.Token).RunAsync().ConfigureAwait(false);
            _worker.Notify($"{name}: {result.Status.Word()}. {(result.Status == RunStatus.Failed ? result.Error : $"{result}.")}");
        }
        catch (SupersededException superseded)
        {
            _worker.Notify($"{name}: {superseded.Message}");
        }
    });

    /// <summary>Opens an epoch that another node owns. It stays open until the store shows a later one.</summary>
    public Task HelpAsync(RunKey key, long start)
    {
        var opened = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        return Task.WhenAny(opened.Task, Track(async () =>
        {
            if (Store.Catalog.Find(key.Id) is not { } run || run.Key != key || run.Node == _worker.Node.Id) return;
            if (Store.Runs.Refusals().Exists(refusal => refusal.Run == run.Id && refusal.Node == _worker.Node.Id)) return;
            using var loan = _shelf.Borrow(run);
            if (!Admits(run, loan)) return;
            using var engagement = _worker.Engage(key, loan.Problem.Value, Journal.SettingsAt(run, start), start, null, _stop.Token);
            // What fails only on this machine must not fail the run.
            engagement.Bench.Objective.OnUnavailable = fault =>
            {
                Worker.TryOnce(() => Refuse(run, fault.Message));
                Workshop.Close(key);
            };
            opened.SetResult();
            using var end = CancellationTokenSource.CreateLinkedTokenSource(engagement.Bench.Closed, _stop.Token);
            await Task.Delay(Timeout.Infinite, end.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await BlockingWork.Start(engagement.Flush).ConfigureAwait(false);
        }));
    }

    /// <summary>Checkpoints the runs that it owns and puts them back into the queue.</summary>
    public async Task StopAsync()
    {
        await _stop.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(_tasks.Keys).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Work that meets a store that is away just ends. The queue or the coordinator asks again.</summary>
    private Task Track(Func<Task> work)
    {
        if (_stop.IsCancellationRequested) return Task.CompletedTask;
        var task = BlockingWork.Start(work).Unwrap();
        _tasks[task] = true;
        return task.ContinueWith(
            ended =>
            {
                _tasks.TryRemove(ended, out _);
                if (ended.Exception?.GetBaseException() is { } fault and not StoreException { IsTransient: true }) TellOnce(new ComputeFailed(fault).Describe());
            },
            TaskScheduler.Default);
    }

    private bool Admits(StoredRun run, ProblemShelf.Loan loan)
    {
        try
        {
            if (run.Version != Product.Version)
            {
                throw new InvalidInputException(
                    $"It was submitted with version {Text.Printable(run.Version)}, and this node has {Product.Version}. 'lsgo resume --submit' with the nodes' version hands it to them.");
            }
            return loan.Problem.Value is not null;
        }
        catch (InvalidInputException refused)
        {
            Refuse(run, refused.Message);
            return false;
        }
    }

    private void Refuse(StoredRun run, string why)
    {
        string reason = $"{Here} refuses {Text.Quote(run.Experiment ?? run.Name)}. {why}";
        TellOnce(reason);
        Store.Runs.Refuse(new Refusal(run.Id, _worker.Node.Id, reason));
    }

    private void TellOnce(string message)
    {
        if (_told.TryAdd(message, true)) _worker.Notify(message);
    }

    /// <exception cref="InvalidInputException">This node cannot or may not evaluate the problem, or would give other values.</exception>
    private Problem Load(StoredRun run)
    {
        var stored = _worker.Patience.Try(() => Store.Catalog.ProblemOf(run), _stop.Token);
        var recipe = ProblemRecipe.FromJson(stored.Source).WithData(_options.Data);
        if (recipe.Description is { StartsProgram: true } && !_options.AllowsPrograms)
            throw new InvalidInputException("Its objective is an external program, and this node was started without --allow-programs.");
        recipe.Description?.CheckProgram();
        var problem = !recipe.IsFunction ? recipe.ToProblem(notice => _worker.Record(run, StoredEvent.Notice, notice))
            : _options.Problems.FirstOrDefault(hosted => hosted.Name == stored.Name)
            ?? throw new InvalidInputException($"Its objective is the .NET function {Text.Quote(stored.Name)}, which this node does not host.");
        if (Definitions.Changes(stored, problem, recipe.IsFunction) is not { Count: > 0 } changes) return problem;
        (problem.Objective as IDisposable)?.Dispose();
        throw new InvalidInputException(
            $"What was submitted differs from this node's copy in {Definitions.Join(changes)}."
            + Fingerprints.Advice(changes));
    }
}
