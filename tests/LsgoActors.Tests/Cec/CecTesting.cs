using LsgoActors.Problems.Cec;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Tests.Cec;

internal static class CecTesting
{
    public static TheoryData<string> AllFunctions => [.. CecSuites.Functions.Select(function => function.Name)];

    /// <summary>A full evaluation by an evaluator without a past.</summary>
    public static double FreshValue(this Problem problem, double[] x)
    {
        var evaluator = problem.Objective.CreateEvaluator(x.Length);
        evaluator.SetContext(x);
        return evaluator.ContextValue();
    }

    public static double ContextValue(this IEvaluator evaluator)
    {
        double[] value = [double.NaN];
        evaluator.Evaluate(PointBatch.OfContext, value, CancellationToken.None);
        return value[0];
    }
}
