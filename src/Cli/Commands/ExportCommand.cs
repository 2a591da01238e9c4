using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Reports;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Cli.Commands;

internal sealed class ExportCommand : Command
{
    private static readonly string[] Formats = ["csv"];

    private readonly Terminal _terminal;
    private readonly Argument<string> _name = Flags.Name();
    private readonly Option<string> _format = Flags.Text("--format", "F", "csv (the default): one row for each run");
    private readonly Option<string> _out = Flags.Text("--out", "PATH", "Where to write; standard output when absent");
    private readonly StoreArgument _store = new();

    public ExportCommand(Terminal terminal)
        : base("export", "Write the results of a run or an experiment for other tools")
    {
        _terminal = terminal;
        Add(_name);
        this.AddAll(_format, _out, _store.Option);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        string name = parsed.GetRequiredValue(_name), format = parsed.GetValue(_format) ?? Formats[0];
        if (!Formats.Contains(format, StringComparer.OrdinalIgnoreCase)) throw new InvalidInputException(Text.Unknown("format", format, Formats));
        string? path = parsed.GetValue(_out) is null or "-" ? null : parsed.WritablePath(_out);
        using var store = _store.Open(parsed);
        if (path is not null && Path.GetFullPath(path) == Path.GetFullPath(_store.Location(parsed))) throw new InvalidInputException("--out names the store itself.");
        var runs = store.Catalog.Named(name);
        using (var file = path is null ? null : File.CreateText(path)) RunTable.WriteCsv(store, name, runs, file ?? _terminal.Out);
        if (runs.Any(run => run.Status != RunStatus.Finished)) _terminal.Notice($"Not every run has finished ({ExperimentOutput.Counts(runs)}). See the column 'status'.");
    }
}
