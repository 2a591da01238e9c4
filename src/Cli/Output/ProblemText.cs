using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;

namespace LsgoActors.Cli.Output;

/// <summary>What a problem consists of, for people.</summary>
internal static class ProblemText
{
    /// <summary>Such as "5 variables (3 real, 2 integer; 1 on a log scale), 40 residuals, 2 constraints".</summary>
    public static string Shape(Problem problem)
    {
        var schema = problem.Schema;
        List<string> parts = [Text.Counted(problem.Bounds.Dimension, "variable") + Kinds(problem.Bounds)];
        if (schema.Form != ObjectiveForm.Value) parts.Add(Text.Counted(schema.ObjectiveCount, NounOf(schema.Form)));
        if (schema.Constraints.Length > 0) parts.Add(Text.Counted(schema.Constraints.Length, "constraint"));
        return string.Join(", ", parts);
    }

    private static string NounOf(ObjectiveForm form) => form == ObjectiveForm.Residuals ? "residual" : "term";

    private static string Kinds(Bounds bounds)
    {
        if (bounds.IsPlain) return "";
        VariableDomain[] domains = [.. Enumerable.Range(0, bounds.Dimension).Select(bounds.DomainOf)];
        var kinds = domains
            .CountBy(domain => domain.Kind)
            .OrderBy(kind => kind.Key)
            .Select(kind => $"{Text.Count(kind.Value)} {AdjectiveOf(kind.Key)}");
        int logScaled = domains.Count(domain => domain.IsLog);
        int unbounded = domains.Count(domain => double.IsInfinity(domain.Upper - domain.Lower));
        List<string> parts = bounds.HasDiscrete ? [string.Join(", ", kinds)] : [];
        if (logScaled > 0) parts.Add($"{Text.Count(logScaled)} on a log scale");
        if (unbounded > 0) parts.Add($"{Text.Count(unbounded)} with an infinite bound");
        return parts.Count == 0 ? "" : $" ({string.Join("; ", parts)})";
    }

    private static string AdjectiveOf(VariableKind kind) => kind switch
    {
        VariableKind.Real => "real",
        VariableKind.Integer => "integer",
        VariableKind.Discrete => "discrete",
        _ => "categorical",
    };
}
