using BenchmarkDotNet.Attributes;

namespace LsgoActors.Benchmarks;

/// <summary>What an evaluation costs through the group-bound view, in the ways that optimizers and groupings use it.</summary>
public class AccessPatterns
{
    private Action _round = null!;

    public static IEnumerable<int> Indices => Enumerable.Range(0, Workload.All.Count);

    [ParamsSource(nameof(Indices))]
    public int Index { get; set; }

    [GlobalSetup]
    public void Setup() => _round = Workload.All[Index].Prepare();

    [Benchmark]
    public void Round() => _round();

    /// <summary>The target: ten times the variables may at most double the cost of a single move.</summary>
    internal static bool Report()
    {
        Harness.Print($"{"Pattern",-44}{"function",-14}{"variables",10}{"ns each",10}");
        var costs = new Dictionary<Workload, double>();
        foreach (var (benchmark, nanoseconds) in Harness.Measure<AccessPatterns>().OrderBy(result => (int)result.Case.Parameters[nameof(Index)]))
        {
            var workload = Workload.All[(int)benchmark.Parameters[nameof(Index)]];
            costs[workload] = nanoseconds / workload.OperationsPerRound;
            Harness.Print($"{workload.Title,-44}{workload.Function,-14}{workload.Dimension,10:N0}{costs[workload],10:N1}");
        }
        double growth = (
            from large in costs
            from small in costs
            where large.Key.Dimension == 100_000 && small.Key == large.Key with { Dimension = 10_000 }
            select large.Value / small.Value).Max();
        Harness.Print($"Largest growth from 10,000 to 100,000 variables: {growth:F2} (target: at most 2)");
        return growth <= 2;
    }
}
