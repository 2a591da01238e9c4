using LsgoActors.SubpopActor.Compute;

namespace LsgoActors.Cli.Output;

/// <summary>
/// Output that is given at most once: on request, or when the process is cut off before the hook is disposed.
/// </summary>
internal sealed class ExitHook : IDisposable
{
    /// <summary>A pipe that nobody reads must not keep the process for good.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    private Action? _output;

    public ExitHook(Action output)
    {
        _output = output;
        AppDomain.CurrentDomain.ProcessExit += OnExit;
    }

    public void Run() => Interlocked.Exchange(ref _output, null)?.Invoke();

    public void Dispose() => AppDomain.CurrentDomain.ProcessExit -= OnExit;

    /// <summary>Unlike <see cref="Task.Wait(TimeSpan)"/>, this does not throw if the output fails.</summary>
    private void OnExit(object? sender, EventArgs unused) => Task.WaitAny([BlockingWork.Start(Run)], LongestWait);
}
