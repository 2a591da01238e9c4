using LsgoActors.Problems.Cec;
using LsgoActors.Shared.Evaluation;
using MathNet.Numerics.Statistics;

namespace LsgoActors.Benchmarks.Suites;

/// <summary>
/// The kernels against scalar C++, one point at a time. Every variable changes, so no cached term helps.
/// </summary>
internal static class FullEvaluation
{
    public static void Measure(BenchmarkEnvironment environment, SuiteReport report)
    {
        var ratios = new List<double>();
        report.Table("Function", "C++, µs", "Kernels, µs", "Ratio");
        foreach (string function in environment.Choose(ScalarPeer.Cec2013, name => name))
        {
            var problem = CecSuites.Create(function, environment.Data);
            var peer = new ScalarPeer(environment, problem);
            double scalar = peer.SecondsPerEvaluation();
            double kernels = SecondsPerEvaluation(problem, peer.Points);
            ratios.Add(scalar / kernels);
            report.Row(function, $"{scalar * 1e6:F1}", $"{kernels * 1e6:F1}", $"{ratios[^1]:F1}");
        }
        report.Note(
            $"A full evaluation against scalar C++, geometric mean of {ratios.Count}", $"{ratios.GeometricMean():F2}x");
    }

    private static double SecondsPerEvaluation(Problem problem, double[][] points)
    {
        int[] all = [.. Enumerable.Range(0, problem.Bounds.Dimension)];
        double[] value = new double[1];
        var evaluator = problem.Objective.CreateEvaluator(all.Length);
        return CpuClock.Least(() =>
        {
            foreach (double[] point in points)
                evaluator.Evaluate(PointBatch.OfGroup(all, point), value, CancellationToken.None);
        }) / points.Length;
    }
}
