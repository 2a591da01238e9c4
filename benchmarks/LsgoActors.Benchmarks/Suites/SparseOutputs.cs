using System.Diagnostics;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// The optimizer's own time for a call, and the process's peak memory, on problems whose outputs each depend on a few
/// variables. Both have known optima at any size.
/// </summary>
internal static class SparseOutputs
{
    private const int Small = 1000;
    private const int WantedRatio = 10;

    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        int large = environment.Size(10_000, 2000);
        report.Table("Problem", "Variables", "Calls to solve", "Own CPU time, µs a call");
        foreach (var (name, create) in new (string, Func<int, Case>)[] { ("banded", Banded), ("chain", Chain) })
        {
            // The first run compiles the code.
            OwnSecondsPerCall(create(Small), out _);
            double[] seconds = [.. new[] { Small, large }.Select(dimension => Row(name, dimension, create(dimension)))];
            string measure = $"Own time for a call on {name}, {large:N0} variables against {Small:N0}";
            report.AtMost(measure, seconds[1] / seconds[0], WantedRatio);
        }
        using var self = Process.GetCurrentProcess();
        report.Under("Peak memory of this process", self.PeakWorkingSet64 / 1e9, 1, " GB");

        double Row(string name, int dimension, Case problem)
        {
            double seconds = OwnSecondsPerCall(problem, out long calls);
            report.Row(name, $"{dimension:N0}", $"{calls:N0}", $"{seconds * 1e6:F0}");
            return seconds;
        }
    }

    /// <summary>The objective's share is timed apart, by as many calls at the best point.</summary>
    private static double OwnSecondsPerCall(Case problem, out long calls)
    {
        int dimension = problem.Start.Length;
        var options = new RunOptions { Budget = 20L * dimension, Target = problem.Target, Seed = 1 };
        var stated = new Problem(problem.Bounds, problem.Outputs, problem.Function) { Start = problem.Start };
        double start = CpuClock.Now;
        var result = Lsgo.Optimize(stated, options);
        double total = CpuClock.Now - start;
        if (result.StopReason != StopReason.Target)
            throw new MeasurementException($"A problem of {dimension} variables was not solved: {result}");

        double[] best = [.. result.BestPoint];
        double[] outputs = new double[problem.Outputs.Count];
        calls = result.Evaluations;
        return (total / calls) - CpuClock.Least(() => problem.Function(best, outputs));
    }

    /// <summary>Broyden's banded system (Moré, Garbow and Hillstrom 1981), which has a root.</summary>
    private static Case Banded(int n)
    {
        double[] start = [.. Enumerable.Repeat(-1.0, n)];
        return new Case(Bounds.Uniform(n, -3, 2), start, Outputs.Residuals(n), Residuals, Target: 1e-10);

        void Residuals(ReadOnlySpan<double> x, Span<double> residuals)
        {
            for (int i = 0; i < n; i++)
            {
                residuals[i] = (x[i] * (2 + (5 * x[i] * x[i]))) + 1;
                for (int j = Math.Max(0, i - 5); j <= Math.Min(n - 1, i + 1); j++)
                    residuals[i] -= j == i ? 0 : x[j] * (1 + x[j]);
            }
        }
    }

    /// <summary>
    /// The squared distance from the point (2, ..., 2), with every two neighbours inside a circle of radius √2. It is
    /// convex and symmetric around a ring, so its optimum is at (1, ..., 1), with the value n.
    /// </summary>
    private static Case Chain(int n)
    {
        var outputs = Outputs.Value(Constraint.AtMost("circle", 2, count: n));
        double[] start = [.. Enumerable.Range(0, n).Select(i => -1 + (0.3 * (i % 7)))];
        return new Case(Bounds.Uniform(n, -3, 3), start, outputs, ValueAndConstraints, Target: n * (1 + 1e-6));

        void ValueAndConstraints(ReadOnlySpan<double> x, Span<double> y)
        {
            y[0] = 0;
            for (int i = 0; i < n; i++)
            {
                double next = x[i + 1 < n ? i + 1 : 0];
                y[0] += (x[i] - 2) * (x[i] - 2);
                y[1 + i] = (x[i] * x[i]) + (next * next);
            }
        }
    }

    private sealed record Case(Bounds Bounds, double[] Start, Outputs Outputs, OutputsFunction Function, double Target);
}
