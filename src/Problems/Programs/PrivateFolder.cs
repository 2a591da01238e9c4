namespace LsgoActors.Problems.Programs;

/// <summary>Temporary folders that other users cannot read.</summary>
internal static class PrivateFolder
{
    public static string Create(string parent, string prefix)
    {
        string path = Path.Combine(parent, prefix + Path.GetRandomFileName().Replace(".", ""));
        const UnixFileMode ownerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        if (OperatingSystem.IsWindows()) return Directory.CreateDirectory(path).FullName;
        return Directory.CreateDirectory(path, ownerOnly).FullName;
    }

    /// <summary>A file that a program locked or protected is no reason to lose its value.</summary>
    public static void TryDelete(string path)
    {
        try
        {
            Directory.Delete(path, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
        }
    }
}
