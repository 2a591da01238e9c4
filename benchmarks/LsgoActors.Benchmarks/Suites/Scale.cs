namespace LsgoActors.Benchmarks.Suites;

/// <summary>Time and memory of <c>lsgo run</c> on generated instances of many variables.</summary>
internal static class Scale
{
    private const int Small = 10_000, Large = 100_000;

    /// <summary>Both sizes get the same budget for each variable, so that their groups go through the same phases.</summary>
    public static void Measure(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        long perVariable = lab.Size(300, 30);
        sheet.Table("Variables", "Evaluations", "CPU s", "Of which start-up", "The rest, µs an evaluation", "By the clock, s", "Peak memory, MB");
        var (small, large) = (At(Small), At(Large));
        sheet.AtMost($"Time for each evaluation at {Large:N0} variables against {Small:N0}", large.Each / small.Each, 2);
        sheet.Under($"Peak memory at {Large:N0} variables", large.PeakBytes / 1e9, 2, " GB");

        (double Each, long PeakBytes) At(int dimension)
        {
            // Start-up would weigh more in the smaller run, and so flatter the ratio.
            string[] flags = ["--dimension", $"{dimension}", "--grouping", "ideal"];
            long budget = perVariable * dimension;
            var (startUp, usage) = (lab.Run("cec2010/f14", 1, threads: 1, flags).Usage.CpuSeconds, lab.Run("cec2010/f14", budget, threads: 1, flags).Usage);
            double each = (usage.CpuSeconds - startUp) / budget;
            sheet.Row($"{dimension:N0}", $"{budget:0e0}", $"{usage.CpuSeconds:F1}", $"{startUp:F1}", $"{each * 1e6:F2}", $"{usage.Seconds:F1}", $"{usage.PeakBytes / 1e6:F0}");
            return (each, usage.PeakBytes);
        }
    }

    public static void MeasureAuto(BenchmarkEnvironment lab, SuiteReport sheet)
    {
        long budget = lab.Size(30_000_000, 1_000_000);
        sheet.Table("Function", "Evaluations", "Of which grouping", "CPU s", "By the clock, s", "Peak memory, MB", "Best value");
        foreach (string function in lab.Choose(["cec2010/f9", "cec2010/f20"], name => name))
        {
            var (usage, result) = lab.Run(function, budget, threads: 1, "--dimension", $"{Small}");
            sheet.Row(
                function, $"{budget:0e0}", $"{result.GetProperty("grouping_evaluations").GetInt64():N0}", $"{usage.CpuSeconds:F1}", $"{usage.Seconds:F1}", $"{usage.PeakBytes / 1e6:F0}",
                $"{result.GetProperty("best_value").GetDouble():g6}");
            sheet.Findings.Add(new Finding($"`auto` on {function} at {Small:N0} variables, budget {budget:0e0}", $"{usage.CpuSeconds:F0} s, {usage.PeakBytes / 1e6:F0} MB", "finishes", IsMet: true));
        }
    }
}
