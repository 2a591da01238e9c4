using LsgoActors.Problems.Formulas;
using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Tests.Support;

/// <summary>Gives any objective the structure of a formula, so that the grouping analytic accepts it.</summary>
internal sealed class FakeAnalysis(IObjective values, string formula) : IObjective, IAnalyzable
{
    public static IObjective Triples(IObjective values) =>
        new FakeAnalysis(values, "sum(i, 0, n-1, x[i] * x[3*floor(i/3)])");

    public IEvaluator CreateEvaluator(int dimension) => values.CreateEvaluator(dimension);

    public Interactions Analyze(Bounds bounds, CancellationToken cancellation) =>
        FormulaObjective.Compile(formula, bounds.Dimension, null).Analyze(bounds, cancellation);
}
