namespace LsgoActors.Shared;

/// <summary>Lets a process that was told to stop tell work that is slowly ending from work that hangs.</summary>
internal static class ShutdownProgress
{
    private static long _steps;

    public static long Steps => Interlocked.Read(ref _steps);

    /// <summary>Some of what the process waits for is done, such as a call in flight or a write to the store.</summary>
    public static void NoteStep() => Interlocked.Increment(ref _steps);
}
