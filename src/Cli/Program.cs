using LsgoActors.Cli;
using LsgoActors.Cli.Output;
using LsgoActors.Coordinator.Hosting;

if (args is ["run" or "resume" or "experiment", ..]) JitWarmUp.Begin();
var terminal = Terminal.OfConsole();
try
{
    return await CommandLine.RunAsync(args, terminal, StopSignals.Listen());
}
catch (LsgoActors.InvalidInputException refused)
{
    terminal.Fail(refused.Message);
    return ExitCode.BadInput;
}

/// <summary>Without this, a source generator of ASP.NET Core would make the class public.</summary>
internal static partial class Program;
