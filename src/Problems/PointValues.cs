using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Problems;

internal static class PointValues
{
    /// <summary>The value of each point, outside any run. A failed point has NaN, and perhaps a reason.</summary>
    public static IEnumerable<(double Value, string? Error)> ValuesOf(this Problem problem, IEnumerable<double[]> points, CancellationToken cancellation)
    {
        var evaluator = problem.Objective.CreateEvaluator(problem.Bounds.Dimension);
        double[] value = new double[1];
        foreach (double[] point in points)
        {
            evaluator.SetContext(point);
            var outcome = evaluator.Evaluate(Batch.OfContext, value, cancellation);
            cancellation.ThrowIfCancellationRequested();
            yield return (value[0], outcome.FirstError);
        }
    }
}
