using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Cli.Commands;

internal sealed class StatusCommand : StoreCommand
{
    private readonly Argument<string> _name = OptionParsing.Name();

    public StatusCommand(Terminal terminal)
        : base("status", "List the runs and nodes, or show one run or experiment", terminal)
    {
        _name.Arity = ArgumentArity.ZeroOrOne;
        Add(_name);
        AddStoreOptions();
    }

    protected override Task<int> RunAsync(ParseResult parsed, CancellationToken interrupt)
    {
        if (parsed.GetValue(_name) is { } name) ShowOne(parsed, name);
        else ShowAll(parsed);
        return Task.FromResult(ExitCode.Done);
    }

    private void ShowAll(ParseResult parsed)
    {
        using var store = Storage.Store.Exists(Store.Location(parsed)) ? Store.Open(parsed) : null;
        var runs = store?.Definitions.All() ?? [];
        var nodes = store?.Nodes.All().FindAll(node => node.Address is not null) ?? [];
        if (IsJson(parsed)) Terminal.WriteJson(json => StatusOutput.WriteOverviewJson(json, runs, nodes));
        else StatusOutput.WriteOverview(Terminal, runs, nodes, store?.Results.WithWarnings() ?? []);
        if (store is null)
        {
            Terminal.Notice($"There is no store at {Text.QuoteLong(Store.Location(parsed))} yet.");
            return;
        }
        foreach (string obstacle in store.Obstacles(runs)) Terminal.Notice(obstacle);
    }

    private void ShowOne(ParseResult parsed, string name)
    {
        using var store = Store.Open(parsed);
        var runs = store.Definitions.Named(name);
        var next = new SuggestedCommands(Store, parsed, store);
        string? refusalAdvice = IsJson(parsed) ? null : next.AfterRefusal(name);
        var obstacles = new RunWatcher(store, Terminal.Notice, refusalAdvice).Obstacles(runs);
        if (runs[0].Name == name)
        {
            var problem = store.Definitions.ProblemOf(runs[0]).Outline();
            var result = store.Results.Of(runs[0]);
            StatusOutput.WriteRun(Terminal, store, runs[0], problem, result, obstacles, IsJson(parsed));
            TellIfStale(StoredOutPath.Of(runs[0], Store.Location(parsed)), problem, result, next);
            return;
        }
        ExperimentOutput.Write(Terminal, store, name, runs, IsJson(parsed), isBrief: true);
        var failures = ExperimentOutput.Failures([.. ExperimentOutput.Failed(runs)]);
        foreach (string notice in failures.Concat(obstacles)) Terminal.Notice(notice);
    }

    /// <summary>The file of an open run always lags a little.</summary>
    private void TellIfStale(StoredOutPath? file, Problem problem, RunResult result, SuggestedCommands next)
    {
        if (file is null || !File.Exists(file.FullPath) || result.Status.IsOpen()) return;
        if (!result.HasBestPoint)
        {
            Terminal.Notice($"The run has no best point, so what its --out file {file.Shown} holds is older.");
        }
        else if (!file.Holds(problem.Bounds, result.BestPoint))
        {
            string export = next.ExportBest(result.Name!, "FILE");
            Terminal.Notice($"Its --out file {file.Shown} does not hold this best point. To get it: {export}");
        }
    }
}
