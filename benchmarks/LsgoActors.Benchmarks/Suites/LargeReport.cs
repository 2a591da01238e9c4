using LsgoActors.Shared.Runs;
using LsgoActors.Storage;
using LsgoActors.Storage.Records;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// The report of 35 problems x 4 algorithms x 25 runs. Making them all would take hours, so each is a copy of its
/// algorithm's one real run, with the longest history that a store can hold and values of its own.
/// </summary>
internal static class LargeReport
{
    private const int Problems = 35;
    private const int Runs = 25;

    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        string location = environment.NewFile("db");
        string page = environment.NewFile("html");
        string file = environment.NewFile("toml", $"""
            name = "real"
            problems = ["cec2013/f13"]
            algorithms = ["auto", "ccfr", "cbcc1", "decc-d"]
            budget = {environment.Size(3_000_000, 600_000)}
            """);
        ChildProgram.Run(environment.Lsgo, ["experiment", file, "--store", location, .. environment.DataFlags]);
        long points = Multiply(location);

        var usage = ChildProgram.Run(environment.Lsgo, ["report", "copies", "--store", location, "--out", page]);
        double megabytes = new FileInfo(page).Length / 1e6;
        report.Table("Runs", "Points of history", "Store, MB", "By the clock, s", "CPU s", "Memory, MB", "Report, MB");
        report.Row(
            $"{Problems} x 4 x {Runs}", $"{points:N0}", $"{new FileInfo(location).Length / 1e6:F0}",
            $"{usage.Seconds:F1}", $"{usage.CpuSeconds:F1}", $"{usage.PeakBytes / 1e6:F0}", $"{megabytes:F1}");
        report.Under("The report of 3,500 runs: time", usage.Seconds, 10, " s");
        report.Under("The report of 3,500 runs: size", megabytes, 15, " MB");
    }

    /// <summary>Returns the points in all the histories.</summary>
    private static long Multiply(string location)
    {
        using var store = Store.Open(location);
        var real = store.Definitions.RunsOf("real");
        var problem = store.Definitions.ProblemOf(real[0]);
        var summaries = real.ToDictionary(run => run.Algorithm, store.Results.SummaryOf);
        NewRun[] copies =
        [
            .. from number in Enumerable.Range(1, Problems)
               from run in real
               from seed in Enumerable.Range(1, Runs)
               let name = $"copies/f{number}/{run.Algorithm}/{seed}"
               let settings = run.Settings with { Seed = seed }
               select new NewRun(name, problem, settings, run.Command) { ProblemLabel = $"f{number}" },
        ];
        store.Definitions.UpdateExperiment("copies", copies, [], real[0].Version);
        var random = new Random(1);
        return store.Definitions.RunsOf("copies").Sum(run =>
        {
            var summary = Varied(summaries[run.Algorithm], random);
            var elapsed = real[0].Elapsed * (1 + random.NextDouble());
            store.Runs.End(run.Key, new RunResult(run.Settings, summary, StopReason.Budget, elapsed), retention: null);
            return (long)summary.History.Count;
        });
    }

    /// <summary>
    /// It improves at every count with two significant digits, by random amounts so that nothing compresses better than
    /// it should.
    /// </summary>
    private static RunSummary Varied(RunSummary real, Random random)
    {
        List<HistoryPoint> history = [];
        double factor = 1 + random.NextDouble();
        for (long mark = 1, unit = 1; mark <= real.Evaluations; mark += unit)
        {
            if (mark == 100 * unit) unit *= 10;
            factor *= 1 - (random.NextDouble() / 1000);
            double realValue = real.History.Last(point => point.Evaluations <= mark).BestValue;
            history.Add(new HistoryPoint(mark, factor * realValue));
        }
        return real with { History = history, BestValue = history[^1].BestValue };
    }
}
