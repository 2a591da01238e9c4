using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using LsgoActors.Problems.Cec;
using Perfolizer.Horology;

namespace LsgoActors.Benchmarks;

/// <summary>Short in-process BenchmarkDotNet jobs, so that a suite takes about a minute.</summary>
internal static class Harness
{
    /// <summary>The official data if LSGO_DATA names it, else generated instance 1.</summary>
    public static CecOptions Data { get; } = new(Environment.GetEnvironmentVariable("LSGO_DATA") is { Length: > 0 } directory ? directory : null);

    /// <summary>The median time of every case, in nanoseconds. Cases that take seconds are run three times, with no warm-up.</summary>
    public static List<(BenchmarkCase Case, double Nanoseconds)> Measure<T>(bool takesSeconds = false)
    {
        var job = Job.Default
            .WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(40))
            .WithUnrollFactor(1)
            .WithEvaluateOverhead(false)
            .WithStrategy(takesSeconds ? RunStrategy.Monitoring : RunStrategy.Throughput)
            .WithWarmupCount(takesSeconds ? 0 : 6)
            .WithIterationCount(takesSeconds ? 3 : 9);
        var config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance)
            .WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "artifacts"));
        var summary = BenchmarkRunner.Run<T>(config);
        if (summary.HasCriticalValidationErrors)
            throw new InvalidOperationException(string.Join(Environment.NewLine, summary.ValidationErrors.Select(error => error.Message)));
        return
        [
            .. summary.Reports.Select(report => (
                report.BenchmarkCase,
                report.ResultStatistics?.Median ?? throw new InvalidOperationException($"{report.BenchmarkCase.DisplayInfo} failed."))),
        ];
    }

    public static void Print(FormattableString line) => Console.WriteLine(FormattableString.Invariant(line));
}
