namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// What an evaluation costs through the group-bound view, in the ways that optimizers and groupings use it.
/// </summary>
internal static class AccessPatterns
{
    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        var costs = new Dictionary<Workload, double>();
        report.Table("Pattern", "Function", "Variables", "ns each");
        foreach (var workload in environment.Choose(Workload.All, each => $"{each.Title}, {each.Function}"))
        {
            costs[workload] = CpuClock.Least(workload.Prepare(environment.Data)) * 1e9 / workload.OperationsPerRound;
            report.Row(workload.Title, workload.Function, $"{workload.Dimension:N0}", $"{costs[workload]:N1}");
        }
        double[] growth =
        [
            .. from large in costs
               from small in costs
               where large.Key.Dimension == 100_000 && small.Key == large.Key with { Dimension = 10_000 }
               select large.Value / small.Value,
        ];
        if (growth.Length > 0)
            report.AtMost("A single move at 100,000 variables against 10,000, at worst", growth.Max(), 2);
    }
}
