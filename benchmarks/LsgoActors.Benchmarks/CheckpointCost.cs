using System.Diagnostics;
using LsgoActors.Algorithms.Catalog;
using LsgoActors.Coordinator;
using LsgoActors.Coordinator.Hosting;
using LsgoActors.Coordinator.Stored;
using LsgoActors.Problems;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Benchmarks;

/// <summary>The share of a stored run's time in which it stands still for its checkpoints.</summary>
internal static class CheckpointCost
{
    private const double TargetShare = 0.05;

    private static readonly (string Problem, string Algorithm)[] Cases =
        [("cec2013/f11", "auto"), ("cec2013/f1", "auto"), ("cec2013/f15", "auto"), ("cec2013/f8", "ccfr")];

    /// <summary>On the store in LSGO_STORE, or else on a SQLite file of its own.</summary>
    internal static bool Report()
    {
        var folder = Directory.CreateTempSubdirectory("lsgo-benchmark-");
        try
        {
            using var store = Store.Open(Environment.GetEnvironmentVariable("LSGO_STORE") ?? Path.Combine(folder.FullName, "lsgo.db"));
            return Cases.Select(each => MeasureAsync(store, each.Problem, each.Algorithm).GetAwaiter().GetResult()).Max() < TargetShare;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<double> MeasureAsync(Store store, string name, string algorithm)
    {
        var recipe = new ProblemRecipe { Benchmark = name, Cec = Harness.Data };
        var problem = recipe.ToProblem();
        var settings = Presets.Resolve(problem, new RunOptions { Algorithm = algorithm, Grouping = algorithm == "ccfr" ? "hidg" : null, Budget = 3_000_000, Seed = 1 });
        var run = store.Catalog.Add(new NewRun(null, Definitions.Describe(problem, recipe), settings, null), Product.Version, isForCluster: false);
        await using var host = new LocalHost(threads: 1);
        await using var worker = new Worker(store, host.Runs, Console.Error.WriteLine);

        var clock = Stopwatch.StartNew();
        var result = await worker.RunAsync(run, problem, null, CancellationToken.None);
        TimeSpan whole = clock.Elapsed, around = whole - result.Elapsed;
        double share = worker.CheckpointTime / whole;
        Harness.Print(
            $"{name}, {algorithm}: {whole.TotalSeconds:F1} s, of which checkpoints {share:P1} (target: under {TargetShare:P0}), claiming it and storing its result {around / whole:P1}");
        return share;
    }
}
