using System.CommandLine;
using LsgoActors.Shared;

namespace LsgoActors.Cli.Arguments;

/// <summary>Options are taken as text and converted here, so that every refusal is worded alike and ignores the locale.</summary>
internal static class Flags
{
    public static Option<string> Text(string name, string placeholder, string description) => new(name) { HelpName = placeholder, Description = description };

    public static Option<bool> Json() => new("--json") { Description = "Write one JSON document to standard output, and nothing else" };

    public static void AddAll(this Command command, params ReadOnlySpan<Option> options)
    {
        foreach (var option in options) command.Add(option);
    }

    public static long? Count(this ParseResult parsed, Option<string> option, long least, long most) =>
        parsed.GetValue(option) is { } text ? Quantities.ParseCount(text, option.Name, least, most) : null;

    public static double? Number(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Quantities.ParseNumber(text, option.Name) : null;

    public static TimeSpan? Duration(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Quantities.ParseDuration(text, option.Name) : null;
}
