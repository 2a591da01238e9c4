using LsgoActors.Problems;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>The share of a stored run's time in which it stands still for its checkpoints.</summary>
internal static class CheckpointCost
{
    private const double WantedPercent = 5;

    private static readonly (string Problem, string Algorithm)[] Cases =
        [("cec2013/f11", "auto"), ("cec2013/f1", "auto"), ("cec2013/f15", "auto"), ("cec2013/f8", "ccfr")];

    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        report.Table("Run", "Seconds", "Checkpoints", "Claiming it and storing its result");
        foreach (var (problem, algorithm) in environment.Choose(Cases, each => $"{each.Problem}, {each.Algorithm}"))
        {
            var options = new RunOptions
            {
                Algorithm = algorithm,
                Grouping = algorithm == "ccfr" ? "hidg" : null,
                Budget = environment.Size(3_000_000, 1_000_000),
                Seed = 1,
            };
            var recipe = new ProblemRecipe { Benchmark = problem, Cec = environment.Data };
            var run = HostedRun.Of(environment.StoreToMeasure(), recipe, options);
            double percent = 100 * run.CheckpointSeconds / run.Seconds;
            double percentOutside = 100 * (1 - (run.Result.Elapsed.TotalSeconds / run.Seconds));
            report.Row($"{problem}, {algorithm}", $"{run.Seconds:F1}", $"{percent:F1}%", $"{percentOutside:F1}%");
            report.Under($"Standing still for checkpoints: {problem}, `{algorithm}`", percent, WantedPercent, "%");
        }
    }
}
