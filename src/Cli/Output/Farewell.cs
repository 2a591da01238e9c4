namespace LsgoActors.Cli.Output;

/// <summary>A last line for the user, which is given even if the process has to end before its work has wound down.</summary>
internal sealed class Farewell : IDisposable
{
    private readonly Terminal _terminal;
    private string? _line;

    public Farewell(Terminal terminal, string line)
    {
        (_terminal, _line) = (terminal, line);
        AppDomain.CurrentDomain.ProcessExit += OnExit;
    }

    public void Give()
    {
        if (Interlocked.Exchange(ref _line, null) is { } line) _terminal.Notice(line);
    }

    public void Dispose() => AppDomain.CurrentDomain.ProcessExit -= OnExit;

    private void OnExit(object? sender, EventArgs unused) => Give();
}
