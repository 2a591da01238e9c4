using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>Short commands from start to exit. Each run creates its store.</summary>
internal static class StartUp
{
    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        (string Name, Func<ResourceUsage> Run)[] commands =
        [
            ("lsgo --help", () => ChildProgram.Run(environment.Lsgo, ["--help"])),
            ("lsgo run cec2013/f8 --budget 1000",
                () => environment.Run("cec2013/f8", 1000, Environment.ProcessorCount, environment.DataFlags).Usage),
        ];
        report.Table("Command", "Median, ms", "Least, ms", "Median CPU, ms");
        foreach (var (name, run) in environment.Choose(commands, each => each.Name))
        {
            ResourceUsage[] usages = [.. Enumerable.Range(0, environment.Size(15, 5)).Select(_ => run())];
            double median = usages.Select(usage => usage.Seconds).Median();
            double least = usages.Min(usage => usage.Seconds);
            double medianCpu = usages.Select(usage => usage.CpuSeconds).Median();
            report.Row($"`{name}`", $"{median * 1e3:F0}", $"{least * 1e3:F0}", $"{medianCpu * 1e3:F0}");
            report.Note($"`{name}`", $"{median * 1e3:F0} ms");
        }
    }
}
