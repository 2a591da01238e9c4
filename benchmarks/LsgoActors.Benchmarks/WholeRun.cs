using BenchmarkDotNet.Attributes;
using LsgoActors.Problems.Cec;
using LsgoActors.Shared.Numerics;
using LsgoActors.Tests.Cec;

namespace LsgoActors.Benchmarks;

/// <summary>A whole run through the actors on one thread, against nothing but as many evaluations by the scalar formulas.</summary>
public class WholeRun
{
    private const double TargetRatio = 15;
    private const int Budget = 3_000_000;
    private const int Sample = 20_000;

    private static readonly RunOptions Options = new() { Algorithm = "ccfr", Grouping = "hidg", Optimizer = "cmaes", Budget = Budget, Seed = 1 };

    private readonly Problem _problem = CecSuites.Create("cec2013/f11", Harness.Data);

    [Benchmark(Baseline = true, OperationsPerInvoke = Sample)]
    public double Scalar()
    {
        var (oracle, random) = (new ScalarOracle(_problem), new RandomStream(1, "points"));
        double[][] points = [.. Enumerable.Range(0, 16).Select(_ => _problem.Bounds.Upper.ToArray().Select(bound => random.Uniform(-bound, bound)).ToArray())];
        double sum = 0;
        for (int i = 0; i < Sample; i++) sum += oracle.ValueAt(points[i % points.Length]);
        return sum;
    }

    [Benchmark(OperationsPerInvoke = Budget)]
    public double Run()
    {
        var result = Lsgo.Optimize(_problem, Options);
        return result.Evaluations == Budget ? result.BestValue : throw new InvalidOperationException($"The run ended early: {result}");
    }

    internal static bool Report()
    {
        var seconds = Harness.Measure<WholeRun>(takesSeconds: true).ToDictionary(result => result.Case.Descriptor.Baseline, result => result.Nanoseconds * Budget / 1e9);
        double scalar = seconds[true], run = seconds[false];
        Harness.Print($"cec2013/f11, ccfr with hidg and cmaes, {Budget:N0} evaluations: {run:F1} s");
        Harness.Print($"As many scalar evaluations, extrapolated from {Sample:N0}: {scalar:F1} s");
        Harness.Print($"Ratio: {scalar / run:F1} (target: at least {TargetRatio})");
        return scalar / run >= TargetRatio;
    }
}
