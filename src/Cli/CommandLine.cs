using System.CommandLine;
using System.CommandLine.Parsing;
using LsgoActors.Cli.Arguments;
using LsgoActors.Cli.Commands;
using LsgoActors.Cli.Output;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Storage.Sql;

namespace LsgoActors.Cli;

internal static class CommandLine
{
    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken interrupt)
    {
        var root = new RootCommand("Minimizes black-box functions of many bounded variables by cooperative coevolution.")
        {
            new RunCommand(terminal),
            new ResumeCommand(terminal),
            new GroupCommand(terminal),
            new EvalCommand(terminal),
            new ExperimentCommand(terminal),
            new NodeCommand(terminal),
            new CertificatesCommand(terminal),
            new SubmitCommand(terminal),
            new StatusCommand(terminal),
            new CancelCommand(terminal),
            new ReportCommand(terminal),
            new DashboardCommand(terminal),
            new ExportCommand(terminal),
            new ListCommand(terminal),
        };
        try
        {
            var parsed = root.Parse(args.Length > 0 ? args : ["--help"], new ParserConfiguration { ResponseFileTokenReplacer = null });
            RefuseStrayPasswords(parsed);
            if (parsed.Errors.Count > 0) throw new InvalidInputException(Explain(parsed));
            var invocation = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await parsed.InvokeAsync(invocation, interrupt);
        }
        catch (InvalidInputException refused)
        {
            terminal.Fail(refused.Message);
            return ExitCode.BadInput;
        }
        catch (Exception error) when (error is ObjectiveUnavailableException or IOException or UnauthorizedAccessException)
        {
            terminal.Fail(error.Message);
            return ExitCode.Failed;
        }
        catch (OperationCanceledException) when (interrupt.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }
    }

    /// <summary>A store's URL in the wrong place would be repeated in a message, or stored as a name.</summary>
    private static void RefuseStrayPasswords(ParseResult parsed)
    {
        var ofStore = parsed.CommandResult.Children.OfType<OptionResult>().Where(given => given.Option.Name == StoreArgument.Flag).SelectMany(given => given.Tokens);
        if (parsed.Tokens.Select(token => token.Value).Except(ofStore.Select(token => token.Value)).Any(PostgresUrl.MayHoldPassword))
            throw new InvalidInputException("An argument seems to hold a password. A store's URL belongs after --store, on a command that takes it, or in LSGO_STORE.");
    }

    private static string Explain(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens.Count > 0)
            return Text.Unknown("command", parsed.UnmatchedTokens[0], [.. command.Subcommands.Select(subcommand => subcommand.Name)]);
        if (parsed.UnmatchedTokens.Count == 0 && command.Arguments.FirstOrDefault(argument => parsed.GetResult(argument) is null or { Tokens.Count: 0 } && argument.Arity.MinimumNumberOfValues > 0) is { } missing)
            return $"'lsgo {command.Name}' needs {missing.Name}. See 'lsgo {command.Name} --help'.";
        string[] options = [.. command.Options.Select(option => option.Name)];
        // A mistyped option that comes first has been taken for the argument.
        return parsed.Tokens.Select(token => token.Value).FirstOrDefault(text => text.StartsWith("--", StringComparison.Ordinal) && !options.Contains(text)) is { } unknown
            ? Text.Unknown("option", unknown, options)
            : $"{Text.Printable(parsed.Errors[0].Message)} See 'lsgo {command.Name} --help'.";
    }
}
