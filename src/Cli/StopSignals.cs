using System.Diagnostics;
using System.Runtime.InteropServices;
using LsgoActors.Cli.Arguments;
using LsgoActors.Shared;

namespace LsgoActors.Cli;

/// <summary>
/// Ctrl-C, SIGTERM and SIGHUP ask the command to wind down. A wind-down that stands still, as on a store that hangs, is
/// cut off, which the store is safe against. A second signal ends the process at once.
/// </summary>
/// <remarks>The runtime leaves alone a signal that the process inherited as ignored, as under <c>nohup</c>.</remarks>
internal static class StopSignals
{
    private const string Variable = "LSGO_WIND_DOWN";

    /// <summary>
    /// <c>timeout</c> signals its child and then the whole group, and scripts pass a terminal's signal on.
    /// </summary>
    private static readonly TimeSpan DuplicateSignalTime = TimeSpan.FromMilliseconds(500);

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);
    private static readonly CancellationTokenSource Interrupt = new();

    /// <summary>They last as long as the process, since a repeat may come while it exits.</summary>
    private static readonly List<PosixSignalRegistration> Registrations = [];

    private static long _firstSignal;

    /// <summary>Returns the token that a signal cancels.</summary>
    public static CancellationToken Listen()
    {
        var longestStandstill = OptionParsing.Environment(Variable) is { } given
            ? QuantityParser.ParseDuration(given, Variable)
            : TimeSpan.FromSeconds(1.8);
        foreach (var signal in new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP })
            Registrations.Add(PosixSignalRegistration.Create(signal, context => Handle(context, longestStandstill)));
        return Interrupt.Token;
    }

    /// <summary>
    /// Whether a later signal is a person's second request. A closing terminal sends several, and nobody is there.
    /// </summary>
    public static bool EndsAtOnce(PosixSignal signal, TimeSpan sinceFirst) =>
        signal != PosixSignal.SIGHUP && sinceFirst > DuplicateSignalTime;

    /// <summary>Returns once <paramref name="steps"/> has stayed the same for so long.</summary>
    public static void AwaitStandstill(TimeSpan longest, Func<long> steps, Action<TimeSpan> sleep)
    {
        // Counting the sleeps, not the clock, leaves out the time in which the whole process was held up.
        long seen = steps();
        for (var still = TimeSpan.Zero; still < longest;)
        {
            sleep(PollInterval);
            long now = steps();
            still = now == seen ? still + PollInterval : TimeSpan.Zero;
            seen = now;
        }
    }

    private static void Handle(PosixSignalContext context, TimeSpan longestStandstill)
    {
        long first = Interlocked.CompareExchange(ref _firstSignal, Stopwatch.GetTimestamp(), 0);
        context.Cancel = first == 0 || !EndsAtOnce(context.Signal, Stopwatch.GetElapsedTime(first));
        if (first != 0) return;
        new Thread(() => CutOff(longestStandstill)) { IsBackground = true }.Start();
        Interrupt.Cancel();
    }

    private static void CutOff(TimeSpan longestStandstill)
    {
        AwaitStandstill(longestStandstill, () => ShutdownProgress.Steps, Thread.Sleep);
        Environment.Exit(ExitCode.Interrupted);
    }
}
