using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>Short commands from start to exit. Each run creates its store.</summary>
internal static class StartUp
{
    public static void Measure(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        (string Name, Func<ResourceUsage> Run)[] commands =
        [
            ("lsgo --help", () => ChildProgram.Run(lab.Lsgo, ["--help"])),
            ("lsgo run cec2013/f8 --budget 1000", () => lab.Run("cec2013/f8", 1000, Environment.ProcessorCount, lab.DataFlags).Usage),
        ];
        sheet.Table("Command", "Median, ms", "Least, ms", "Median CPU, ms");
        foreach (var (name, run) in lab.Choose(commands, each => each.Name))
        {
            ResourceUsage[] usages = [.. Enumerable.Range(0, lab.Size(15, 5)).Select(_ => run())];
            double median = usages.Select(usage => usage.Seconds).Median();
            sheet.Row($"`{name}`", $"{median * 1e3:F0}", $"{usages.Min(usage => usage.Seconds) * 1e3:F0}", $"{usages.Select(usage => usage.CpuSeconds).Median() * 1e3:F0}");
            sheet.Report($"`{name}`", $"{median * 1e3:F0} ms");
        }
    }
}
