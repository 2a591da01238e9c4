using LsgoActors.Shared;
using LsgoActors.Shared.Evaluation;
using LsgoActors.Shared.State;

namespace LsgoActors.Coordinator.Stored;

/// <summary>
/// Digests of all that a problem's values depend on, under names that fit "... changed". They are stored, so the names
/// are fixed, and a problem has no entry for what it does not use.
/// </summary>
internal static class ProblemFingerprint
{
    public static Dictionary<string, string> Of(Problem problem, bool isFunction)
    {
        var parts = new Dictionary<string, string>(problem.Objective.Fingerprint)
        {
            ["the bounds"] = Digest.Of<double>([.. problem.Bounds.Lower, .. problem.Bounds.Upper]),
            ["the direction (maximize)"] = problem.Maximize ? "maximize" : "minimize",
        };
        if (isFunction) parts["the problem's name"] = Digest.Of(problem.Name);
        if (isFunction && problem.Bounds.Names is { } names) parts["the variables' names"] = DigestOf(names);
        if (problem.Start is { } start) parts["the start point"] = Digest.Of<double>([.. start]);
        if (problem.Groups is { } groups)
            parts["the groups"] = Digest.Of<int>([.. groups.SelectMany(group => group.Append(-1))]);
        if (!problem.Bounds.IsPlain) AddVariables(parts, [.. problem.Bounds.Domains]);
        AddOutputs(parts, problem.Schema);
        return parts;
    }

    private static void AddVariables(Dictionary<string, string> parts, VariableDomain[] domains)
    {
        Add("the variables' types", domain => domain.Kind == VariableKind.Real ? "" : domain.Kind.ToString());
        Add("the variables' scales", domain => domain.IsLog ? "log" : "");
        Add("the variables' values", ValuesOf);

        void Add(string name, Func<VariableDomain, string> describe)
        {
            string[] descriptions = [.. domains.Select(describe)];
            if (descriptions.Any(description => description.Length > 0)) parts[name] = DigestOf(descriptions);
        }
    }

    private static string ValuesOf(VariableDomain domain) =>
        string.Join('\n', domain.Labels.Concat(domain.Values.Select(Text.Exact)));

    private static void AddOutputs(Dictionary<string, string> parts, OutputSchema schema)
    {
        if (schema.Form == ObjectiveForm.Residuals) parts["the residuals"] = Text.Exact(schema.ObjectiveCount);
        if (schema.Form == ObjectiveForm.Terms) parts["the terms"] = Text.Exact(schema.ObjectiveCount);
        var constraints = schema.StatedConstraints();
        if (constraints.Count > 0) parts["the list of constraints"] = DigestOf(constraints.Select(each => each.Name));
        foreach (var constraint in constraints)
        {
            var (lower, upper, tolerance) = constraint.Range;
            parts[$"the constraint '{constraint.Name}'"] =
                Digest.Of<double>([constraint.Count, lower, upper, tolerance]);
        }
    }

    private static string DigestOf(IEnumerable<string> texts) => Digest.Of(string.Join('\0', texts));
}
