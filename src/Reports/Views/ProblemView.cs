using LsgoActors.Reports.Statistics;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Storage.Records;

namespace LsgoActors.Reports.Views;

/// <summary>A problem's variables and constraints, for the page of a run. An infinite bound is null.</summary>
internal static class ProblemView
{
    public static object Of(StoredProblem problem)
    {
        var bounds = problem.Bounds;
        var domains = Enumerable.Range(0, bounds.Dimension).Select(bounds.DomainOf);
        return new
        {
            problem.Note,
            problem.Maximize,
            bounds.Names,
            Lower = bounds.Lower.ToArray().Select(FiniteOrNull),
            Upper = bounds.Upper.ToArray().Select(FiniteOrNull),
            Domains = bounds.IsPlain ? null : domains.Select(each => new { each.Kind, each.IsLog, each.Labels }),
            problem.Schema.Form,
            problem.Schema.ObjectiveCount,
            ConstraintCount = problem.Schema.Constraints.Length,
            ConstraintNames = problem.Schema.ConstraintNames.Select(named => new { named.Name, named.Count }),
        };
    }

    public static IEnumerable<object> Constraints(OutputSchema schema, double[] values) =>
        ConstraintResult.Of(schema, values).Select(constraint => new
        {
            Name = schema.NameOfConstraint(constraint.Index),
            constraint.Value,
            Lower = FiniteOrNull(constraint.Range.Lower),
            Upper = FiniteOrNull(constraint.Range.Upper),
            Violation = Math.Min(constraint.Violation, double.MaxValue),
            constraint.State,
        });

    private static double? FiniteOrNull(double bound) => double.IsFinite(bound) ? bound : null;
}
