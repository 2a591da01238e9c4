using System.Runtime.InteropServices;
using LsgoActors.Cli.Arguments;
using LsgoActors.Shared;

namespace LsgoActors.Cli;

/// <summary>
/// Ctrl-C and SIGTERM ask the command to wind down. What has not done so in time, such as a write to a store that
/// hangs, is cut off, which the store is safe against. A second signal ends the process at once.
/// </summary>
internal sealed class Signals : IDisposable
{
    private const string Variable = "LSGO_WIND_DOWN";

    private readonly TimeSpan _longestWindDown = Flags.Environment(Variable) is { } given ? Quantities.ParseDuration(given, Variable) : TimeSpan.FromSeconds(1.8);
    private readonly CancellationTokenSource _interrupt = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Signals() => _registrations = [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];

    public CancellationToken Interrupt => _interrupt.Token;

    public void Dispose()
    {
        foreach (var registration in _registrations) registration.Dispose();
        _interrupt.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = !_interrupt.IsCancellationRequested;
        new Thread(CutOff) { IsBackground = true }.Start();
        _interrupt.Cancel();
    }

    private void CutOff()
    {
        Thread.Sleep((int)Math.Min(_longestWindDown.TotalMilliseconds, int.MaxValue));
        Environment.Exit(ExitCode.Interrupted);
    }
}
