using LsgoActors.Problems;
using LsgoActors.Problems.Cec;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>The time of a stored run on one thread that is in neither its turns nor its grouping.</summary>
internal static class Overhead
{
    private const double WantedPercent = 10, LeastSeconds = 5;
    private const int LeastSamples = 3;

    public static void Measure(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        var auto = new RunOptions { Budget = lab.Size(3_000_000, 500_000), Seed = 1 };
        (string Name, string Function, CecOptions Instance, RunOptions Options)[] cases =
        [
            ("cec2013/f8, auto", "cec2013/f8", lab.Data, auto),
            ("cec2013/f1, auto", "cec2013/f1", lab.Data, auto),
            ("cec2013/f1, ccfr, 1000 groups of 1", "cec2013/f1", lab.Data, auto with { Algorithm = "ccfr", Grouping = "ideal" }),
            ("cec2010/f14, auto, 1000 groups of 50", "cec2010/f14", new CecOptions(Dimension: 50_000), auto with { Grouping = "ideal", Budget = 5 * auto.Budget }),
        ];
        sheet.Table("Run", "Blocks", "Turns", "Whole, s", "Outside", "Scheduling and merging", "Checkpoints", "Actors, claiming and result", "Outside, µs a turn");
        foreach (var (name, function, instance, options) in lab.Choose(cases, each => each.Name))
        {
            var split = Split.Of(lab, new ProblemRecipe { Benchmark = function, Cec = instance }, options);
            double percent = 100 / split.Hosted.Seconds, rounds = split.Bare.RoundTime.TotalSeconds, checkpoints = split.Hosted.CheckpointSeconds;
            sheet.Row(
                name, $"{split.Bare.Blocks}", $"{split.Bare.Turns:N0}", $"{split.Hosted.Seconds:F2}", $"{percent * split.Outside:F1}%", $"{percent * rounds:F1}%",
                $"{percent * checkpoints:F1}%", $"{percent * (split.Outside - rounds - checkpoints):F1}%", $"{split.OutsidePerTurn * 1e6:F0}");
            sheet.Under($"Time outside objective and optimizer: {name}", percent * split.Outside, WantedPercent, "%");
        }
    }

    /// <summary>A run through the actors, and the same run made bare, which tells the coordinator's parts apart.</summary>
    internal sealed record Split(HostedRun Hosted, RunWithoutActors Bare)
    {
        public double Outside => Hosted.Seconds - Hosted.TurnSeconds - Bare.GroupingTime.TotalSeconds;

        public double OutsidePerTurn => Outside / Bare.Turns;

        /// <summary>The quickest of some runs, since the compiler is still at work in the first.</summary>
        public static Split Of(BenchmarkEnvironment lab, ProblemRecipe recipe, RunOptions options)
        {
            List<HostedRun> samples = [];
            while (samples.Count < LeastSamples || samples.Sum(run => run.Seconds) < LeastSeconds)
            {
                GC.Collect();
                samples.Add(HostedRun.Of(lab.NewFile("db"), recipe, options));
            }
            var split = new Split(samples.MinBy(run => run.Seconds)!, new RunWithoutActors(recipe.ToProblem(), options).Finish());
            return split.Bare.BestValue == split.Hosted.Result.BestValue
                ? split
                : throw new MeasurementException($"The bare run of {recipe.Benchmark} found {split.Bare.BestValue}, but the real one {split.Hosted.Result.BestValue}.");
        }
    }
}
