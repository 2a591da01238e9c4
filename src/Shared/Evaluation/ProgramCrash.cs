namespace LsgoActors.Shared.Evaluation;

/// <summary>Reads the message of a point at which an external program failed.</summary>
internal static class ProgramCrash
{
    /// <summary>Begins the message's last line, which tells how to repeat the call and differs by point.</summary>
    public const string ReplayLabel = "\n  Replay: ";

    /// <summary>Whether both are such messages, with the same fault, exit code and standard error.</summary>
    public static bool AreEqual(string? first, string? second) =>
        CauseOf(first) is { } cause && cause == CauseOf(second);

    private static string? CauseOf(string? message)
    {
        if (message is null) return null;
        int end = message.LastIndexOf(ReplayLabel, StringComparison.Ordinal);
        return end < 0 ? null : message[..end];
    }
}
