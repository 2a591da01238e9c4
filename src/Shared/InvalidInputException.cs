namespace LsgoActors;

/// <summary>
/// A problem, an option or a file was refused. The message names the cause and is fit to show as it is.
/// </summary>
public sealed class InvalidInputException : Exception
{
    internal InvalidInputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
