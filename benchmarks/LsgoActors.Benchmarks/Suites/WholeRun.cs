using LsgoActors.Problems.Cec;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Suites;

/// <summary><c>lsgo run</c> with its start-up and store, against nothing but as many evaluations in scalar C++.</summary>
internal static class WholeRun
{
    private const double Wanted = 25;
    private const string Singled = "cec2013/f8";

    public static void Measure(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        long budget = lab.Size(3_000_000, 300_000);
        var ratios = new Dictionary<string, double>();
        sheet.Table("Function", "C++, µs each", $"C++, {budget:0e0} evaluations, s", "`auto`, CPU s", "By the clock, s", "Best value", "Ratio");
        foreach (string function in lab.Choose(ScalarPeer.Cec2013, name => name))
        {
            // Samples on both sides of the run, in case the machine's speed drifts.
            var peer = new ScalarPeer(lab, CecSuites.Create(function, lab.Data));
            double before = peer.SecondsPerEvaluation();
            var (usage, result) = lab.Run(function, budget, threads: 1, lab.DataFlags);
            double each = Math.Min(before, peer.SecondsPerEvaluation());
            ratios[function] = each * budget / usage.CpuSeconds;
            sheet.Row(
                function, $"{each * 1e6:F1}", $"{each * budget:F1}", $"{usage.CpuSeconds:F2}", $"{usage.Seconds:F2}", $"{result.GetProperty("best_value").GetDouble():g6}", $"{ratios[function]:F1}");
        }
        sheet.AtLeast($"A whole `auto` run against scalar C++ evaluations alone, geometric mean of {ratios.Count}", ratios.Values.GeometricMean(), Wanted);
        if (ratios.TryGetValue(Singled, out double ratio)) sheet.AtLeast($"The same, {Singled}", ratio, Wanted);
    }
}
