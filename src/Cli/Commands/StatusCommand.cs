using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Cli.Commands;

internal sealed class StatusCommand : StoreCommand
{
    private readonly Argument<string> _name = Flags.Name();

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
        var (runs, nodes) = (store?.Catalog.All() ?? [], store?.Nodes.All().FindAll(node => node.Address is not null) ?? []);
        if (IsJson(parsed)) Terminal.WriteJson(json => StatusOutput.WriteOverviewJson(json, runs, nodes));
        else StatusOutput.WriteOverview(Terminal, runs, nodes);
        foreach (string notice in store is null ? [$"There is no store at {Text.Quote(Store.Location(parsed), 400)} yet."] : store.Obstacles(runs)) Terminal.Notice(notice);
    }

    private void ShowOne(ParseResult parsed, string name)
    {
        using var store = Store.Open(parsed);
        var runs = store.Catalog.Named(name);
        if (runs[0].Name == name)
        {
            StatusOutput.WriteRun(Terminal, store, runs[0], IsJson(parsed));
            return;
        }
        ExperimentOutput.Write(Terminal, store, name, runs, IsJson(parsed), isBrief: true);
        var failures = ExperimentOutput.Failures([.. runs.Where(run => run.Status == RunStatus.Failed).Select(run => (run.Name, run.Error))]);
        foreach (string notice in failures.Concat(store.Obstacles(runs))) Terminal.Notice(notice);
    }
}
