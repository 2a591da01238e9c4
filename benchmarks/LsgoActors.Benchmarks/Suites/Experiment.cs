namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// One experiment on one thread, on two, and on two nodes of one thread that are already running. Times are by the
/// clock.
/// </summary>
internal static class Experiment
{
    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        string file = environment.NewFile("toml", $"""
            name = "study"
            problems = ["cec2013/f8", "cec2013/f11"]
            algorithms = ["auto"]
            runs = {environment.Size(4, 1)}
            budget = {environment.Size(3_000_000, 1_000_000)}
            """);
        report.Table("On", "By the clock, s", "CPU s", "Speed-up");
        var one = Local(threads: 1);
        Row("1 thread", one.Seconds, one.CpuSeconds);
        var two = Local(threads: 2);
        report.AtLeast("An experiment on 2 threads against 1", Row("2 threads", two.Seconds, two.CpuSeconds), 1.8);

        using var cluster = new LoopbackCluster(environment, nodes: 2, threads: 1);
        double before = cluster.Totals().Sum(node => node.CpuSeconds);
        var submitted = cluster.Submit(file, environment.DataFlags);
        double cpu = submitted.CpuSeconds + cluster.Totals().Sum(node => node.CpuSeconds) - before;
        double onNodes = Row("2 nodes of 1 thread", submitted.Seconds, cpu);
        report.AtLeast("An experiment on 2 one-thread nodes against 1 thread", onNodes, 1.6);

        ResourceUsage Local(int threads) =>
            ChildProgram.Run(
                environment.Lsgo,
                [
                    "experiment", file, "--threads", $"{threads}", "--store", environment.NewFile("db"),
                    .. environment.DataFlags,
                ]);

        double Row(string where, double seconds, double cpuSeconds)
        {
            report.Row(where, $"{seconds:F1}", $"{cpuSeconds:F1}", $"{one.Seconds / seconds:F2}");
            return one.Seconds / seconds;
        }
    }
}
