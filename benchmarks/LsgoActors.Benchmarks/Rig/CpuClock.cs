using System.Runtime;

namespace LsgoActors.Benchmarks.Rig;

/// <summary>
/// Times work in this process as the C++ peers time theirs: by the CPU time of all threads, which other load changes
/// least.
/// </summary>
internal static class CpuClock
{
    private const int Samples = 5;

    /// <summary>
    /// The runtime optimizes hot code in steps, so the warm-up lasts until it has compiled nothing for this long.
    /// </summary>
    private const double QuietSeconds = 0.25;

    private const double SampleSeconds = 0.04;

    public static double Now => Environment.CpuUsage.TotalTime.TotalSeconds;

    public static double Time(Action work)
    {
        double start = Now;
        work();
        return Now - start;
    }

    /// <summary>
    /// The seconds of one call, in the quickest of a few samples after a warm-up. Disturbances only ever add time.
    /// </summary>
    public static double Least(Action call)
    {
        // Reading the clock costs more than a short call, so the calls are counted out beforehand.
        long calls = 1;
        for (double quiet = 0; quiet < QuietSeconds;)
        {
            long compiled = JitInfo.GetCompiledMethodCount();
            double seconds = Time(Repeat);
            if (seconds < SampleSeconds / 2) calls *= 2;
            quiet = JitInfo.GetCompiledMethodCount() == compiled ? quiet + seconds : 0;
        }
        return Enumerable.Range(0, Samples).Min(_ => Time(Repeat)) / calls;

        void Repeat()
        {
            for (long i = 0; i < calls; i++) call();
        }
    }
}
