using LsgoActors.Problems;
using LsgoActors.Problems.Cec;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>The time of a stored run on one thread that is in neither its turns nor its grouping.</summary>
internal static class Overhead
{
    private const double WantedPercent = 10;
    private const double LeastSeconds = 5;
    private const int LeastSamples = 3;

    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        var auto = new RunOptions { Budget = environment.Size(3_000_000, 500_000), Seed = 1 };
        var ccfr = auto with { Algorithm = "ccfr", Grouping = "ideal" };
        var longer = auto with { Grouping = "ideal", Budget = 5 * auto.Budget };
        (string Name, string Function, CecOptions Instance, RunOptions Options)[] cases =
        [
            ("cec2013/f8, auto", "cec2013/f8", environment.Data, auto),
            ("cec2013/f1, auto", "cec2013/f1", environment.Data, auto),
            ("cec2013/f1, ccfr, 1000 groups of 1", "cec2013/f1", environment.Data, ccfr),
            ("cec2010/f14, auto, 1000 groups of 50", "cec2010/f14", new CecOptions(Dimension: 50_000), longer),
        ];
        report.Table(
            "Run", "Blocks", "Turns", "Whole, s", "Outside", "Scheduling and merging", "Checkpoints",
            "Actors, claiming and result", "Outside, µs a turn");
        foreach (var (name, function, instance, options) in environment.Choose(cases, each => each.Name))
        {
            var split = Split.Of(environment, new ProblemRecipe { Benchmark = function, Cec = instance }, options);
            double percent = 100 / split.Hosted.Seconds;
            double rounds = split.Bare.RoundTime.TotalSeconds;
            double checkpoints = split.Hosted.CheckpointSeconds;
            report.Row(
                name,
                $"{split.Bare.Blocks}",
                $"{split.Bare.Turns:N0}",
                $"{split.Hosted.Seconds:F2}",
                $"{percent * split.Outside:F1}%",
                $"{percent * rounds:F1}%",
                $"{percent * checkpoints:F1}%",
                $"{percent * (split.Outside - rounds - checkpoints):F1}%",
                $"{split.OutsidePerTurn * 1e6:F0}");
            report.Under($"Time outside objective and optimizer: {name}", percent * split.Outside, WantedPercent, "%");
        }
    }

    /// <summary>A run through the actors, and the same run without them, which times the coordinator's steps.</summary>
    internal sealed record Split(HostedRun Hosted, RunWithoutActors Bare)
    {
        public double Outside => Hosted.Seconds - Hosted.TurnSeconds - Bare.GroupingTime.TotalSeconds;

        public double OutsidePerTurn => Outside / Bare.Turns;

        /// <summary>The quickest of some runs, since the compiler is still at work in the first.</summary>
        public static Split Of(BenchmarkEnvironment environment, ProblemRecipe recipe, RunOptions options)
        {
            List<HostedRun> samples = [];
            while (samples.Count < LeastSamples || samples.Sum(run => run.Seconds) < LeastSeconds)
            {
                GC.Collect();
                samples.Add(HostedRun.Of(environment.NewFile("db"), recipe, options));
            }
            var hosted = samples.MinBy(run => run.Seconds)!;
            var bare = new RunWithoutActors(recipe.ToProblem(), options).Finish();
            if (bare.BestValue == hosted.Result.BestValue) return new Split(hosted, bare);
            throw new MeasurementException(
                $"The bare run of {recipe.Benchmark} found {bare.BestValue}, "
                + $"but the real one {hosted.Result.BestValue}.");
        }
    }
}
