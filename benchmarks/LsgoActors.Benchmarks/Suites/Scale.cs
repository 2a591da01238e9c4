namespace LsgoActors.Benchmarks.Suites;

/// <summary>Time and memory of <c>lsgo run</c> on generated instances of many variables.</summary>
internal static class Scale
{
    private const int Small = 10_000;
    private const int Large = 100_000;

    /// <summary>
    /// Both sizes get the same budget for each variable, so that their groups go through the same phases.
    /// </summary>
    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        long perVariable = environment.Size(300, 30);
        report.Table(
            "Variables",
            "Evaluations",
            "CPU s",
            "Of which start-up",
            "The rest, µs an evaluation",
            "By the clock, s",
            "Peak memory, MB");
        var small = At(Small);
        var large = At(Large);
        report.AtMost(
            $"Time for each evaluation at {Large:N0} variables against {Small:N0}", large.Each / small.Each, 2);
        report.Under($"Peak memory at {Large:N0} variables", large.PeakBytes / 1e9, 2, " GB");

        (double Each, long PeakBytes) At(int dimension)
        {
            // Start-up would weigh more in the smaller run, and so flatter the ratio.
            string[] flags = ["--dimension", $"{dimension}", "--grouping", "ideal"];
            long budget = perVariable * dimension;
            double startUp = environment.Run("cec2010/f14", 1, threads: 1, flags).Usage.CpuSeconds;
            var usage = environment.Run("cec2010/f14", budget, threads: 1, flags).Usage;
            double each = (usage.CpuSeconds - startUp) / budget;
            report.Row(
                $"{dimension:N0}",
                $"{budget:0e0}",
                $"{usage.CpuSeconds:F1}",
                $"{startUp:F1}",
                $"{each * 1e6:F2}",
                $"{usage.Seconds:F1}",
                $"{usage.PeakBytes / 1e6:F0}");
            return (each, usage.PeakBytes);
        }
    }

    public static void MeasureAuto(BenchmarkEnvironment environment, SuiteReport report)
    {
        long budget = environment.Size(30_000_000, 1_000_000);
        report.Table(
            "Function",
            "Evaluations",
            "Of which grouping",
            "CPU s",
            "By the clock, s",
            "Peak memory, MB",
            "Best value");
        foreach (string function in environment.Choose(["cec2010/f9", "cec2010/f20"], name => name))
        {
            var (usage, result) = environment.Run(function, budget, threads: 1, "--dimension", $"{Small}");
            long grouping = result.GetProperty("grouping_evaluations").GetInt64();
            double best = result.GetProperty("best_value").GetDouble();
            double megabytes = usage.PeakBytes / 1e6;
            report.Row(
                function,
                $"{budget:0e0}",
                $"{grouping:N0}",
                $"{usage.CpuSeconds:F1}",
                $"{usage.Seconds:F1}",
                $"{megabytes:F0}",
                $"{best:g6}");
            string measure = $"`auto` on {function} at {Small:N0} variables, budget {budget:0e0}";
            string measured = $"{usage.CpuSeconds:F0} s, {megabytes:F0} MB";
            report.Findings.Add(new Finding(measure, measured, "finishes", IsMet: true));
        }
    }
}
