using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Problems;

/// <summary>Values of single points, outside any run. A failed point has NaN, and perhaps a reason.</summary>
internal static class PointValues
{
    /// <summary>The objective's value alone.</summary>
    public static IEnumerable<(double Value, string? Error)> ValuesOf(
        this Problem problem, IEnumerable<double[]> points, CancellationToken cancellation) =>
        problem.OutputsOf(points, cancellation).Select(call => (problem.Schema.ValueOf(call.Outputs), call.Error));

    public static IEnumerable<(double[] Outputs, string? Error)> OutputsOf(
        this Problem problem, IEnumerable<double[]> points, CancellationToken cancellation)
    {
        var evaluator = problem.Objective.CreateEvaluator(problem.Bounds.Dimension);
        return points.Select(point =>
        {
            double[] outputs = new double[problem.Schema.Count];
            return (outputs, Evaluate(evaluator, point, outputs, cancellation));
        });
    }

    /// <summary>For an objective with one output.</summary>
    public static (double Value, string? Error) ValueOf(
        this IEvaluator evaluator, ReadOnlySpan<double> point, CancellationToken cancellation)
    {
        Span<double> value = [double.NaN];
        string? error = Evaluate(evaluator, point, value, cancellation);
        return (value[0], error);
    }

    private static string? Evaluate(
        IEvaluator evaluator, ReadOnlySpan<double> point, Span<double> outputs, CancellationToken cancellation)
    {
        evaluator.SetContext(point);
        var outcome = evaluator.Evaluate(PointBatch.OfContext, outputs, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return outcome.FirstError;
    }
}
