using LsgoActors.Problems.Cec;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// The bytes that the last third of a run allocates: between the batches of a turn, and once for each turn.
/// </summary>
internal static class Allocation
{
    /// <summary>
    /// The smallest object has 24 bytes, so this leaves room only for a buffer that grows now and then.
    /// </summary>
    private const double WantedBytes = 1;

    private static readonly (string Function, string Optimizer)[] Cases =
        [
            ("cec2013/f8", "auto"), ("cec2013/f2", "auto"), ("cec2013/f12", "auto"), ("cec2013/f8", "cmaes"),
            ("cec2013/f8", "sansde"), ("cec2013/f8", "jade"),
        ];

    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        report.Table(
            "Run",
            "Evaluations a turn",
            "Within turns, bytes an evaluation",
            "Around turns, bytes a turn",
            "In all, bytes an evaluation");
        foreach (var (function, optimizer) in environment.Choose(Cases, each => $"{each.Function}, {each.Optimizer}"))
        {
            var options = optimizer == "auto"
                ? new RunOptions()
                : new RunOptions { Algorithm = "cc", Grouping = "ideal", Optimizer = optimizer };
            // auto takes millions of evaluations to set up all the windows of a chain.
            long budget = environment.Size(optimizer == "auto" ? 9_000_000 : 1_500_000, 600_000);
            var meter = new Meter();
            var problem = BatchObserver.On(CecSuites.Create(function, environment.Data), meter.EndBatch);
            options = options with { Budget = budget, Seed = 1 };
            var run = new RunWithoutActors(problem, options) { OnPhase = meter.BeginPhase };
            run.RunUntil(budget / 3 * 2);
            var before = (run.Evaluations, run.Turns, meter.Within, All: GC.GetAllocatedBytesForCurrentThread());
            run.Finish();
            double all = GC.GetAllocatedBytesForCurrentThread() - before.All;
            double within = meter.Within - before.Within;
            double evaluations = run.Evaluations - before.Evaluations;
            double turns = run.Turns - before.Turns;
            report.Row(
                $"{function}, {optimizer}",
                $"{evaluations / turns:N0}",
                $"{within / evaluations:F2}",
                $"{(all - within) / turns:N0}",
                $"{all / evaluations:F2}");
            report.Under(
                $"Allocation for each evaluation within turns: {function}, `{optimizer}`",
                within / evaluations,
                WantedBytes,
                " B");
        }
    }

    /// <summary>Counts from the end of a turn's first batch to the end of its last.</summary>
    private sealed class Meter
    {
        private bool _isTurn;
        private long? _atLastBatch;

        public long Within { get; private set; }

        public void BeginPhase(bool isTurn)
        {
            _isTurn = isTurn;
            _atLastBatch = null;
        }

        public void EndBatch(int points)
        {
            if (!_isTurn) return;
            long now = GC.GetAllocatedBytesForCurrentThread();
            Within += now - (_atLastBatch ?? now);
            _atLastBatch = now;
        }
    }
}
