using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Output;
using LsgoActors.Storage;

namespace LsgoActors.Cli.Commands;

/// <summary>A command that takes <c>--store</c> and <c>--json</c>.</summary>
internal abstract class StoreCommand : Command
{
    private readonly Option<bool> _json = Flags.Json();

    protected StoreCommand(string name, string description, Terminal terminal)
        : base(name, description)
    {
        Terminal = terminal;
        SetAction(RunAsync);
    }

    protected Terminal Terminal { get; }

    protected StoreArgument Store { get; } = new();

    /// <summary>Called last, so that the help lists the command's own options first.</summary>
    protected void AddStoreOptions() => this.AddAll(Store.Option, _json);

    protected bool IsJson(ParseResult parsed) => parsed.GetValue(_json);

    protected StoredWork WorkOn(Store store, ParseResult parsed, CancellationToken interrupt) =>
        new(Terminal, store, IsJson(parsed), (command, name) => Store.Suggest(parsed, store, command, name), interrupt);

    protected abstract Task<int> RunAsync(ParseResult parsed, CancellationToken interrupt);
}
