using LsgoActors.Problems;
using LsgoActors.Problems.Cec;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>What a stored run through the actors takes beyond the turns and the grouping of the same run made bare.</summary>
internal static class Overhead
{
    private const double WantedPercent = 10, LeastSeconds = 8;
    private const int LeastSamples = 3;

    public static void Measure(Lab lab, Sheet sheet)
    {
        var auto = new RunOptions { Budget = lab.Size(3_000_000, 500_000), Seed = 1 };
        (string Name, string Function, CecOptions Instance, RunOptions Options)[] cases =
        [
            ("cec2013/f8, auto", "cec2013/f8", lab.Data, auto),
            ("cec2013/f1, auto", "cec2013/f1", lab.Data, auto),
            ("cec2013/f1, ccfr, 1000 groups of 1", "cec2013/f1", lab.Data, auto with { Algorithm = "ccfr", Grouping = "ideal" }),
            ("cec2010/f14, auto, 1000 groups of 50", "cec2010/f14", new CecOptions(Dimension: 50_000), auto with { Grouping = "ideal", Budget = 5 * auto.Budget }),
        ];
        sheet.Table("Run", "Blocks", "Turns", "Whole, CPU s", "Inside, CPU s", "Scheduling and merging", "Actors and store", "Standing still for checkpoints", "Outside, µs a turn");
        foreach (var (name, function, instance, options) in lab.Choose(cases, each => each.Name))
        {
            var split = Split.Of(lab, new ProblemRecipe { Benchmark = function, Cec = instance }, options);
            var (whole, bare, inside) = (split.Hosted.CpuSeconds, split.BareSeconds, split.InsideSeconds);
            sheet.Row(
                name, $"{split.Blocks}", $"{split.Turns:N0}", $"{whole:F2}", $"{inside:F2}", $"{100 * (bare - inside) / whole:F1}%", $"{100 * (whole - bare) / whole:F1}%",
                $"{100 * split.Hosted.CheckpointSeconds / split.Hosted.Seconds:F1}%", $"{split.OutsidePerTurn * 1e6:F0}");
            sheet.Under($"Time outside objective and optimizer: {name}", 100 * (whole - inside) / whole, WantedPercent, "%");
        }
    }

    /// <summary>The quickest of some hosted runs and of as many bare ones, taken in turn.</summary>
    internal sealed record Split(HostedRun Hosted, double BareSeconds, double InsideSeconds, long Turns, int Blocks)
    {
        public double OutsidePerTurn => (Hosted.CpuSeconds - InsideSeconds) / Turns;

        public static Split Of(Lab lab, ProblemRecipe recipe, RunOptions options)
        {
            // The compiler is still at work in the first runs, and would count as overhead.
            List<Split> samples = [];
            while (samples.Count < LeastSamples || samples.Sum(split => split.BareSeconds) < LeastSeconds) samples.Add(Once(lab, recipe, options));
            return samples.MinBy(split => split.BareSeconds)! with { Hosted = samples.Select(split => split.Hosted).MinBy(run => run.CpuSeconds)! };
        }

        private static Split Once(Lab lab, ProblemRecipe recipe, RunOptions options)
        {
            GC.Collect();
            var hosted = HostedRun.Of(lab.NewFile("db"), recipe, options);
            GC.Collect();
            var bare = new BareRun(recipe.ToProblem(), options);
            double seconds = CpuClock.Time(() => bare.Finish());
            return bare.BestValue == hosted.Result.BestValue
                ? new Split(hosted, seconds, seconds * bare.WorkShare, bare.Turns, bare.Blocks)
                : throw new MeasurementException($"The bare run of {recipe.Benchmark} found {bare.BestValue}, but the real one {hosted.Result.BestValue}.");
        }
    }
}
