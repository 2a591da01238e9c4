namespace LsgoActors.Benchmarks.Suites;

/// <summary>One experiment on one thread, on two, and on two nodes of one thread that are already running. Times are by the clock.</summary>
internal static class Experiment
{
    public static void Measure(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        string file = lab.NewFile("toml", $"""
            name = "study"
            problems = ["cec2013/f8", "cec2013/f11"]
            algorithms = ["auto"]
            runs = {lab.Size(4, 1)}
            budget = {lab.Size(3_000_000, 1_000_000)}
            """);
        sheet.Table("On", "By the clock, s", "CPU s", "Speed-up");
        var one = Local(threads: 1);
        Row("1 thread", one.Seconds, one.CpuSeconds);
        var two = Local(threads: 2);
        sheet.AtLeast("An experiment on 2 threads against 1", Row("2 threads", two.Seconds, two.CpuSeconds), 1.8);

        using var cluster = new LoopbackCluster(lab, nodes: 2, threads: 1);
        double before = cluster.Totals().Sum(node => node.CpuSeconds);
        var submitted = cluster.Submit(file, lab.DataFlags);
        double cpu = submitted.CpuSeconds + cluster.Totals().Sum(node => node.CpuSeconds) - before;
        sheet.AtLeast("An experiment on 2 one-thread nodes against 1 thread", Row("2 nodes of 1 thread", submitted.Seconds, cpu), 1.6);

        ResourceUsage Local(int threads) => ChildProgram.Run(lab.Lsgo, ["experiment", file, "--threads", $"{threads}", "--store", lab.NewFile("db"), .. lab.DataFlags]);

        double Row(string where, double seconds, double cpuSeconds)
        {
            sheet.Row(where, $"{seconds:F1}", $"{cpuSeconds:F1}", $"{one.Seconds / seconds:F2}");
            return one.Seconds / seconds;
        }
    }
}
