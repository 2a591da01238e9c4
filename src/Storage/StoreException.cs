namespace LsgoActors.Storage;

/// <summary>The store could not be read or written. The message names the cause and holds no password.</summary>
/// <param name="message">Fit to show as it is.</param>
/// <param name="isTransient">Whether waiting may help, as when the server restarts.</param>
internal sealed class StoreException(string message, bool isTransient = false) : IOException(message)
{
    public bool IsTransient => isTransient;
}

/// <summary>A write carried an old epoch, and changed nothing.</summary>
internal sealed class SupersededException() : IOException("Another process has taken the run over.");
