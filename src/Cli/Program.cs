using LsgoActors.Cli;
using LsgoActors.Cli.Output;

var terminal = Terminal.OfConsole();
try
{
    using var signals = new Signals();
    return await CommandLine.RunAsync(args, terminal, signals.Interrupt);
}
catch (LsgoActors.InvalidInputException refused)
{
    terminal.Fail(refused.Message);
    return ExitCode.BadInput;
}
