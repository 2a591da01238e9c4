using BenchmarkDotNet.Attributes;
using LsgoActors.Problems.Cec;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.Numerics;
using LsgoActors.Tests.Cec;

namespace LsgoActors.Benchmarks;

/// <summary>The kernels against the scalar formulas, one point at a time. Every variable changes, so no cached term helps.</summary>
public class FullEvaluation
{
    private const double TargetSpeedup = 8;
    private const int Points = 16;

    private readonly double[] _value = new double[1];
    private double[][] _points = [];
    private int[] _all = [];
    private ScalarOracle _oracle = null!;
    private IEvaluator _evaluator = null!;

    public static IEnumerable<int> Numbers => CecSuites.Functions.Where(function => function.Is2013).Select(function => function.Number);

    [ParamsSource(nameof(Numbers))]
    public int Number { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var problem = CecSuites.Create($"cec2013/f{Number}", Harness.Data);
        var random = new RandomStream(1, "points");
        double bound = problem.Bounds.Upper[0];
        _all = [.. Enumerable.Range(0, problem.Bounds.Dimension)];
        _points = [.. Enumerable.Range(0, Points).Select(_ => Array.ConvertAll(_all, _ => random.Uniform(-bound, bound)))];
        _oracle = new ScalarOracle(problem);
        _evaluator = problem.Objective.CreateEvaluator(_all.Length);
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Points)]
    public double Scalar()
    {
        double sum = 0;
        foreach (double[] point in _points) sum += _oracle.ValueAt(point);
        return sum;
    }

    [Benchmark(OperationsPerInvoke = Points)]
    public double Kernels()
    {
        double sum = 0;
        foreach (double[] point in _points)
        {
            _evaluator.Evaluate(Batch.OfGroup(_all, point), _value, CancellationToken.None);
            sum += _value[0];
        }
        return sum;
    }

    internal static bool Report()
    {
        Harness.Print($"{"Full evaluation",-16}{"scalar ns",12}{"kernels ns",12}{"ratio",8}");
        var ratios = new List<double>();
        foreach (var function in Harness.Measure<FullEvaluation>().GroupBy(result => (int)result.Case.Parameters[nameof(Number)]))
        {
            double scalar = function.Single(result => result.Case.Descriptor.Baseline).Nanoseconds;
            double kernels = function.Single(result => !result.Case.Descriptor.Baseline).Nanoseconds;
            ratios.Add(scalar / kernels);
            Harness.Print($"{$"cec2013/f{function.Key}",-16}{scalar,12:N0}{kernels,12:N0}{ratios[^1],8:F1}");
        }
        double mean = Math.Exp(ratios.Average(Math.Log));
        Harness.Print($"Geometric mean of the ratios: {mean:F1} (target: at least {TargetSpeedup})");
        return mean >= TargetSpeedup;
    }
}
