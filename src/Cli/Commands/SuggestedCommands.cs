using System.CommandLine;
using LsgoActors.Cli.Arguments;
using LsgoActors.Storage;

namespace LsgoActors.Cli.Commands;

/// <summary>Spells what the user may type next, on the same store.</summary>
internal sealed class SuggestedCommands(StoreArgument argument, ParseResult parsed, Store store)
{
    public string Spell(string command, string name, params string[] flags) =>
        argument.Suggest(parsed, store, command, name, flags);

    public string ExportBest(string name, string path) => Spell("export", name, "--format", "best", "--out", path);

    /// <summary>For a run that every node has refused. Handing it in again makes them all look again.</summary>
    public string AfterRefusal(string name) =>
        $"""
        No running node will take it, so it waits. Remove the cause above, or start a node that can take it.
          To ask the same nodes again: {Spell("resume", name, "--submit", "--wait")}
          To run it here instead: {Spell("resume", name)}
          To give it up: {Spell("cancel", name)}
        """;
}
