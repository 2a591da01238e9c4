using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;
using LsgoActors.Storage.Records;

namespace LsgoActors.Cli.Commands;

internal sealed class CancelCommand : StoreCommand
{
    private readonly Argument<string> _name = OptionParsing.Name();

    public CancelCommand(Terminal terminal)
        : base("cancel", "Stop a run or an experiment, wherever it is; it can be resumed", terminal)
    {
        Add(_name);
        AddStoreOptions();
    }

    protected override async Task<int> RunAsync(ParseResult parsed, CancellationToken interrupt)
    {
        string name = parsed.GetRequiredValue(_name);
        using var store = Store.OpenToWrite(parsed);
        var runs = await RunCancellation.CancelAsync(store, name, interrupt);
        bool isExperiment = runs[0].Name != name;
        string status = isExperiment ? runs.Tally() : runs[0].Status.Word();
        if (!IsJson(parsed)) Terminal.Out.WriteLine($"{Text.Printable(name)}: {status}");
        else if (isExperiment) Terminal.WriteJson(json => ExperimentOutput.WriteCounts(json, name, runs));
        else Terminal.WriteJson(json => ExperimentOutput.WriteRow(json, runs[0]));

        if (runs.Any(run => run.Status.IsOpen()))
        {
            Terminal.Notice("It has been asked to stop, and will once the calls in flight have returned.");
        }
        else if (runs.Any(run => run.Status == RunStatus.Cancelled))
        {
            string[] flags = runs[0].IsForCluster ? ["--submit"] : [];
            string resume = Store.Suggest(parsed, store, "resume", name, flags);
            Terminal.Notice($"To go on: {resume}");
        }
        return ExitCode.Done;
    }
}
