namespace LsgoActors.Shared.Evaluation;

/// <summary>Reads the message of a point at which an external program failed.</summary>
internal static class ProgramCrash
{
    /// <summary>Begins the message's last part, which tells how to repeat the call and differs from point to point.</summary>
    public const string ReplayLabel = "\n  Replay: ";

    /// <summary>Whether both are such messages, with the same fault, exit code and standard error.</summary>
    public static bool AreEqual(string? first, string? second) => CauseOf(first) is { } cause && cause == CauseOf(second);

    private static string? CauseOf(string? message) =>
        message?.LastIndexOf(ReplayLabel, StringComparison.Ordinal) is >= 0 and int end ? message[..end] : null;
}
