using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace LsgoActors.Benchmarks.Rig;

/// <param name="Output">Standard output.</param>
/// <param name="Seconds">By the clock, from start to exit.</param>
/// <param name="CpuSeconds">Of all its threads and children. It holds only if no other child ended meanwhile.</param>
/// <param name="PeakBytes">The most resident memory, as of the last look before its exit.</param>
internal sealed record ResourceUsage(string Output, double Seconds, double CpuSeconds, long PeakBytes);

/// <summary>Runs other programs, and says what they used.</summary>
internal static class ChildProgram
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    public static ResourceUsage Run(string program, string[] arguments, string input = "")
    {
        double cpu = CpuOfEndedChildren();
        var clock = Stopwatch.StartNew();
        using var process = Start(program, arguments);
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        long peak = 0;
        while (!process.WaitForExit(PollInterval)) peak = Math.Max(peak, PeakBytes(process));
        double seconds = clock.Elapsed.TotalSeconds;
        if (process.ExitCode == 0) return new ResourceUsage(output.Result, seconds, CpuOfEndedChildren() - cpu, peak);
        string command = $"{program} {string.Join(' ', arguments)}";
        string message = errors.Result.Length > 0 ? errors.Result : output.Result;
        throw new MeasurementException($"'{command}' ended with {process.ExitCode}: {message.Trim()}");
    }

    /// <summary>With all three streams redirected, and without the user's store and data.</summary>
    public static Process Start(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Remove("LSGO_STORE");
        start.Environment.Remove("LSGO_DATA");
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new MeasurementException(
                $"{program} cannot be started: {Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)}.");
        }
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }

    /// <summary><see cref="Process"/> no longer tells the time of a process that has ended.</summary>
    private static double CpuOfEndedChildren()
    {
        const int Children = -1;
        const int LongsInRusage = 18;
        long[] usage = new long[LongsInRusage];
        if (!OperatingSystem.IsLinux() || GetResourceUsage(Children, usage) != 0)
            throw new MeasurementException("Other programs can be timed only on Linux.");
        return usage[0] + usage[2] + ((usage[1] + usage[3]) / 1e6);
    }

    [DllImport("libc", EntryPoint = "getrusage")]
    private static extern int GetResourceUsage(int who, [Out] long[] usage);
}
