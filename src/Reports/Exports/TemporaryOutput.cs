using LsgoActors.Shared;

namespace LsgoActors.Reports.Exports;

/// <summary>
/// A hidden name for a file or folder in the making. Whatever still has it is removed at the end, even if Ctrl-C cuts
/// the process off.
/// </summary>
internal sealed class TemporaryOutput : IDisposable
{
    public TemporaryOutput(string folder)
    {
        FullName = Path.Combine(folder, $".lsgo-{Path.GetRandomFileName()}");
        AppDomain.CurrentDomain.ProcessExit += Remove;
    }

    public string FullName { get; }

    /// <summary>Does the writing. An error names the user's <paramref name="path"/>, not the temporary one.</summary>
    public void WriteFor(string path, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string reason = error.Message.Replace($" : '{FullName}'", "").Replace(FullName, path);
            throw new IOException($"{Text.QuoteLong(path)} could not be written: {Text.Printable(reason)}", error);
        }
    }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= Remove;
        Remove(this, EventArgs.Empty);
    }

    private void Remove(object? sender, EventArgs unused)
    {
        try
        {
            if (Directory.Exists(FullName)) Directory.Delete(FullName, recursive: true);
            else File.Delete(FullName);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // This must not hide why the export ended.
        }
    }
}
