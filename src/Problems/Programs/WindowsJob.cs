using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace LsgoActors.Problems.Programs;

/// <summary>
/// A job object whose processes Windows kills when the handle closes, as it does when this process dies.
/// </summary>
internal sealed class WindowsJob() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    /// <summary>Null where jobs are not allowed.</summary>
    public static WindowsJob? Around(Process process)
    {
        // JOBOBJECT_EXTENDED_LIMIT_INFORMATION, all zero but for its LimitFlags.
        const int extendedLimits = 9;
        const int flagsOffset = 16;
        const int killOnClose = 0x2000;
        byte[] limits = new byte[Environment.Is64BitProcess ? 144 : 112];
        BitConverter.GetBytes(killOnClose).CopyTo(limits, flagsOffset);
        var job = CreateJobObjectW(0, 0);
        bool hasLimits = SetInformationJobObject(job, extendedLimits, limits, limits.Length);
        if (hasLimits && AssignProcessToJobObject(job, process.SafeHandle)) return job;
        job.Dispose();
        return null;
    }

    protected override bool ReleaseHandle() => CloseHandle(handle);

    [DllImport("kernel32")]
    private static extern WindowsJob CreateJobObjectW(nint attributes, nint name);

    [DllImport("kernel32")]
    private static extern bool SetInformationJobObject(WindowsJob job, int kind, byte[] information, int length);

    [DllImport("kernel32")]
    private static extern bool AssignProcessToJobObject(WindowsJob job, SafeProcessHandle process);

    [DllImport("kernel32")]
    private static extern bool CloseHandle(nint handle);
}
