using System.Runtime.InteropServices;
using LsgoActors.Cli;
using LsgoActors.Cli.Output;

// Whatever has not wound down by then, such as a write to a store that hangs, is cut off. The store is safe against that.
var longestWindDown = TimeSpan.FromSeconds(1.8);

using var interrupt = new CancellationTokenSource();
using var onCtrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
return await CommandLine.RunAsync(args, Terminal.OfConsole(), interrupt.Token);

// A second signal ends the process at once.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    new Thread(() =>
    {
        Thread.Sleep(longestWindDown);
        Environment.Exit(ExitCode.Interrupted);
    })
    { IsBackground = true }.Start();
    interrupt.Cancel();
}
