using System.Text;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Problems.Programs;

internal enum AttemptStatus
{
    Answered,

    /// <summary>A crash or an unreadable reply, which is worth another try.</summary>
    Failed,

    TimedOut,

    /// <summary>It wrote more than <see cref="ProgramAttempt.MostOutput"/>.</summary>
    Flooded,

    /// <summary>A copy that had answered before ended before it had the point, which is not to blame.</summary>
    Retired,

    /// <summary>More output followed a value that was already accepted, so that value is in doubt.</summary>
    OutOfStep,
}

/// <summary>The fault is worded to follow "The program", and the exit code is null if it was still running.</summary>
internal readonly record struct AttemptResult(AttemptStatus Verdict, double Value, string Fault, int? ExitCode, string[] Errors);

/// <summary>One try at getting one value out of a running program. Once its patience is over it reports the silence, and waits on.</summary>
internal readonly struct ProgramAttempt(ChildProcess child, TimeProvider clock, TimeSpan? timeout, Action onSilence, CancellationToken cancellation, CancellationToken disposal)
{
    public const string FlushAdvice =
        "It must end each value with a newline and flush standard output: "
            + "print(value, flush=True) in Python, fflush(stdout) in C. "
        + "It must also read one line without waiting for more: "
        + "in Octave with input('', 's') or fscanf(stdin, '%f', n), not fgetl; "
        + "in C with no space or \\n at the end of scanf's format. "
        + "Or set mode = \"per-point\", which ends the input after each point.";

    /// <summary>In bytes, for one point, on standard output and standard error together.</summary>
    public const long MostOutput = 256 << 20;

    /// <summary>How soon a cancellation or an exit is noticed.</summary>
    private const int TickMilliseconds = 20;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan QuickAnswer = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan TimeToExit = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan TimeForSecondLine = TimeSpan.FromMilliseconds(50);

    private readonly long _start = clock.GetTimestamp();
    private readonly long _writtenBefore = child.BytesWritten;

    private bool IsFlooded => child.BytesWritten - _writtenBefore > MostOutput;

    private bool IsLate => clock.GetElapsedTime(_start) > timeout;

    private bool HasReplied => child.Output.Count > 0 || child.Output.IsOverlong;

    /// <summary>
    /// Stream mode. The point's newline is held back until the program has read the rest. What it has written by then
    /// cannot be the answer, so no banner or extra line can shift the replies, however slow or fast the program is.
    /// </summary>
    public AttemptResult Ask(ReadOnlySpan<byte> line, bool isNewCopy)
    {
        child.Errors.Forget();
        for (var rest = line[..^1]; !rest.IsEmpty && !HasReplied && GoesOn();) rest = rest[child.Pump(rest, TickMilliseconds)..];
        for (int round = 0; child.HasUnreadInput && !HasReplied && GoesOn(); round++) AwaitReading(round);
        child.Pump([], 0);
        // A filter such as cat passes the point on as it reads, which is fine as long as it adds nothing.
        string early = child.Output.Unfinished;
        if (child.Output.Count > 0 || (early.Length > 0 && !Ascii.Equals(line[..^1], early))) return Unasked(isNewCopy);
        if (child.ExitCode is not null && !isNewCopy) return Ended(AttemptStatus.Retired, "");

        long asked = clock.GetTimestamp();
        while (GoesOn() && child.Pump(line[^1..], TickMilliseconds) == 0) { }
        while (!HasReplied && GoesOn()) child.Pump([], TickMilliseconds);
        child.IsQuick = clock.GetElapsedTime(asked) < QuickAnswer;
        if (!HasReplied && child.ExitCode is null) return IsFlooded ? Flooded() : TimedOut(FlushAdvice);
        // A program that writes two lines a point is better caught before its first value is used.
        if (isNewCopy || child.ExitCode is not null) child.WaitForExit(TimeForSecondLine);
        return early.Length > 0 && child.Output.First != early ? Unasked(isNewCopy) : Answer();
    }

    /// <summary>Per-point mode: the value is the last line of a program that ends with exit code 0.</summary>
    public AttemptResult RunToEnd(ReadOnlySpan<byte> input)
    {
        while (!input.IsEmpty && GoesOn()) input = input[child.Pump(input, TickMilliseconds)..];
        child.CloseInput();
        while (GoesOn()) child.Pump([], TickMilliseconds);
        if (child.ExitCode is null) return IsFlooded ? Flooded() : TimedOut("");
        if (child.ExitCode == Posix.LostExitCode)
            throw new ObjectiveUnavailableException("The program's exit code is lost, because whatever started this process made it ignore SIGCHLD. Start it from a shell.");
        child.Drain();
        child.Output.EndLine();
        string last = child.Output.Last;
        if (child.ExitCode != 0) return Ended(AttemptStatus.Failed, last.Length == 0 ? "failed without writing a value." : $"failed after writing {Text.Quote(last)}.");
        return last.Length == 0 ? Ended(AttemptStatus.Failed, "ended without writing a value to standard output.") : ValueOf(last);
    }

    private bool GoesOn()
    {
        cancellation.ThrowIfCancellationRequested();
        disposal.ThrowIfCancellationRequested();
        if (clock.GetElapsedTime(_start) > Patience) onSilence();
        return child.ExitCode is null && !IsLate && !IsFlooded;
    }

    /// <summary>
    /// No event tells that a pipe has been emptied. A waiting program does it within microseconds, but spinning for that
    /// takes the processor from other copies, so it is done only for a program that is as quick.
    /// </summary>
    private void AwaitReading(int round)
    {
        bool isEarly = round < (child.IsQuick ? 200 : 20);
        if (isEarly && !child.IsQuick && !OperatingSystem.IsWindows()) Posix.Nap(microseconds: 50);
        else if (isEarly) Thread.Yield();
        child.Pump([], isEarly ? 0 : round < 1000 ? 1 : TickMilliseconds);
    }

    private AttemptResult Answer()
    {
        var output = child.Output;
        // Without its newline, a number from a program that crashed may be only the first digits.
        if (child.ExitCode == 0 || output.IsOverlong) output.EndLine();
        string unfinished = output.Unfinished;
        if (output.Count == 0)
            return Ended(AttemptStatus.Failed, unfinished.Length == 0 ? "ended without writing a value." : $"ended in the middle of the line {Text.Quote(unfinished)}.");
        if (!ReplyParser.TryRead(output.First, out _) || (output.Count == 1 && unfinished.Length == 0)) return ValueOf(output.First);
        string extra = output.Count > 1 ? output.Last : unfinished;
        return Ended(AttemptStatus.Failed, $"wrote more than one line for one point: {Text.Quote(output.First)}, then {Text.Quote(extra)}. Send banners and logs to standard error.");
    }

    private AttemptResult ValueOf(string line)
    {
        if (!ReplyParser.TryRead(line, out double value)) return Ended(AttemptStatus.Failed, ReplyParser.Fault(line));
        child.Output.Forget();
        return new AttemptResult(AttemptStatus.Answered, value, "", null, []);
    }

    private AttemptResult Unasked(bool isNewCopy)
    {
        child.Output.EndLine();
        string text = Text.Quote(child.Output.First);
        return isNewCopy
            ? Ended(AttemptStatus.Failed, $"wrote {text} before it had read a whole point. Send banners and logs to standard error; "
                + "a program that answers once and ends needs mode = \"per-point\".")
            : Ended(AttemptStatus.OutOfStep, $"wrote the extra line {text} after a value, so its values cannot be matched to their points. "
                + "It must write one line a point, and send logs to standard error.");
    }

    private AttemptResult TimedOut(string advice)
    {
        string written = child.Output.Unfinished is { Length: > 0 } text ? $" It had written {Text.Quote(text)} without a newline." : "";
        string fault = $"gave no value within the timeout of {Text.Exact(timeout!.Value.TotalSeconds)}s.{written} {advice}";
        return new AttemptResult(AttemptStatus.TimedOut, double.NaN, fault.TrimEnd(), null, child.Errors.Lines());
    }

    private AttemptResult Flooded()
    {
        string last = child.Output.Last is { Length: > 0 } line ? $" Its last line was {Text.Quote(line)}." : "";
        string fault = $"wrote more than the limit of {MostOutput >> 20} MiB for one point.{last} "
            + "If it is not caught in a loop, send its log to a file.";
        return new AttemptResult(AttemptStatus.Flooded, double.NaN, fault, null, child.Errors.Lines());
    }

    /// <summary>A program that went wrong is often about to end, and its exit code and last words are worth a moment.</summary>
    private AttemptResult Ended(AttemptStatus verdict, string fault) => new(verdict, double.NaN, fault, child.WaitForExit(TimeToExit), child.Errors.Lines());
}
