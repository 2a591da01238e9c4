namespace LsgoActors.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    public static int Of(RunResult result) => result.StopReason switch
    {
        StopReason.Failed => Failed,
        StopReason.Cancelled => Interrupted,
        _ => result.Summary.IsFeasible ? Done : Failed,
    };
}
