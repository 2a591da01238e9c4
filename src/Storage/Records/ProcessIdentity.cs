using System.Diagnostics;

namespace LsgoActors.Storage.Records;

/// <summary>
/// Lets a process on the same machine see at once that another has died, instead of waiting out its silence.
/// </summary>
/// <param name="Machine">The same only for processes that see each other's ids.</param>
/// <param name="Id">The operating system's number for the process.</param>
internal sealed record ProcessIdentity(string Machine, int Id)
{
    public static ProcessIdentity Current { get; } = new(ThisMachine(), Environment.ProcessId);

    /// <summary>True only when it is certain.</summary>
    public bool IsGone => Machine == Current.Machine && Id != Current.Id && HasExited();

    /// <summary>Whether it is on this machine, if perhaps in another container or of another user.</summary>
    public bool SharesKernel => Machine.Split(' ')[0] == Current.Machine.Split(' ')[0];

    private static string ThisMachine()
    {
        if (!OperatingSystem.IsLinux()) return Environment.MachineName;
        try
        {
            // Containers may share a host name, and /proc may hide other users' processes.
            string boot = File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim();
            string? pidNamespace = new FileInfo("/proc/self/ns/pid").LinkTarget;
            return $"{boot} {pidNamespace} {Environment.UserName}";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return Guid.NewGuid().ToString();
        }
    }

    /// <summary>A process that its parent has not yet waited for is still listed, in the state Z or X.</summary>
    private bool IsZombie()
    {
        string stat = File.ReadAllText($"/proc/{Id}/stat");
        var afterName = stat.AsSpan(stat.LastIndexOf(')') + 1);
        return afterName is [_, 'Z' or 'X', ..];
    }

    private bool HasExited()
    {
        try
        {
            if (OperatingSystem.IsLinux()) return IsZombie();
            using var process = Process.GetProcessById(Id);
            return false;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
