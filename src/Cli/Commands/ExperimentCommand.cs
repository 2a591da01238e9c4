using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Coordinator.Experiments;
using LsgoActors.Coordinator.Stored;

namespace LsgoActors.Cli.Commands;

internal sealed class ExperimentCommand : StoreCommand
{
    private readonly Argument<string> _file = new("FILE") { Description = "An experiment file" };
    private readonly Option<string> _name =
        OptionParsing.Text("--name", "NAME", "The name in the store, instead of the file's");
    private readonly Option<string> _data = OptionParsing.Data();
    private readonly Option<string> _threads = OptionParsing.Threads();

    public ExperimentCommand(Terminal terminal)
        : base("experiment", "Run problems x algorithms x seeds; run again, it does only what is missing", terminal)
    {
        Add(_file);
        this.AddAll(_name, _data, _threads);
        AddStoreOptions();
    }

    protected override async Task<int> RunAsync(ParseResult parsed, CancellationToken interrupt)
    {
        int threads = parsed.Threads(_threads);
        var experiment = ExperimentFile.Read(
            parsed.GetRequiredValue(_file),
            parsed.GetValue(_name),
            parsed.GetValue(_data),
            OptionParsing.DataFromEnvironment(),
            Terminal.Notice,
            runsHere: true);
        using var store = Store.OpenOrCreate(parsed);
        var unfinished = RunResumer.Unfinished(ExperimentRegistration.Register(store, experiment), new RunExtension());
        var monitoring = Monitor(store, parsed, interrupt);
        return await monitoring.RunExperimentAsync(experiment.Name, unfinished, threads, experiment.Data);
    }
}
