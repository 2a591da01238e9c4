using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Problems;

/// <summary>Values of single points, outside any run. A failed point has NaN, and perhaps a reason.</summary>
internal static class PointValues
{
    public static IEnumerable<(double Value, string? Error)> ValuesOf(
        this Problem problem, IEnumerable<double[]> points, CancellationToken cancellation)
    {
        var evaluator = problem.Objective.CreateEvaluator(problem.Bounds.Dimension);
        return points.Select(point => evaluator.ValueOf(point, cancellation));
    }

    public static (double Value, string? Error) ValueOf(
        this IEvaluator evaluator, ReadOnlySpan<double> point, CancellationToken cancellation)
    {
        Span<double> value = [double.NaN];
        evaluator.SetContext(point);
        var outcome = evaluator.Evaluate(PointBatch.OfContext, value, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return (value[0], outcome.FirstError);
    }
}
