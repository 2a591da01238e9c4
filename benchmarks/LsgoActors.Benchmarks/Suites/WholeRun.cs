using LsgoActors.Problems.Cec;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// <c>lsgo run</c> with its start-up and store, against nothing but as many evaluations in scalar C++.
/// </summary>
internal static class WholeRun
{
    private const double Wanted = 25;
    private const string HeadlineFunction = "cec2013/f8";

    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        long budget = environment.Size(3_000_000, 300_000);
        var ratios = new Dictionary<string, double>();
        report.Table(
            "Function",
            "C++, µs each",
            $"C++, {budget:0e0} evaluations, s",
            "`auto`, CPU s",
            "By the clock, s",
            "Best value",
            "Ratio");
        foreach (string function in environment.Choose(ScalarPeer.Cec2013, name => name))
        {
            // Samples on both sides of the run, in case the machine's speed drifts.
            var peer = new ScalarPeer(environment, CecSuites.Create(function, environment.Data));
            double before = peer.SecondsPerEvaluation();
            var (usage, result) = environment.Run(function, budget, threads: 1, environment.DataFlags);
            double each = Math.Min(before, peer.SecondsPerEvaluation());
            ratios[function] = each * budget / usage.CpuSeconds;
            double best = result.GetProperty("best_value").GetDouble();
            report.Row(
                function,
                $"{each * 1e6:F1}",
                $"{each * budget:F1}",
                $"{usage.CpuSeconds:F2}",
                $"{usage.Seconds:F2}",
                $"{best:g6}",
                $"{ratios[function]:F1}");
        }
        report.AtLeast(
            $"A whole `auto` run against scalar C++ evaluations alone, geometric mean of {ratios.Count}",
            ratios.Values.GeometricMean(),
            Wanted);
        if (ratios.TryGetValue(HeadlineFunction, out double ratio))
            report.AtLeast($"The same, {HeadlineFunction}", ratio, Wanted);
    }
}
