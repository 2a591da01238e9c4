using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>
/// The structure that a formula's mixed second derivatives show (Li et al. 2017). It costs no evaluations.
/// </summary>
internal sealed class AnalyticGrouping(GroupingSetup setup) : IGrouping
{
    /// <summary>Puts off the analysis until it is needed, and numbers its variables as in the box.</summary>
    public static Func<CancellationToken, Interactions>? Of(Problem problem, SearchBox free) =>
        problem.Objective is IAnalyzable formula
            ? cancellation => Renumber(formula.Analyze(problem.Bounds, cancellation), free)
            : null;

    public GroupingResult Find(EvaluationGate gate, in RunState runState)
    {
        var analyze = setup.Analysis ?? throw new InvalidOperationException("The objective is not a formula.");
        var (components, links) = analyze(gate.Cancellation);
        return new GroupingResult(components, []) { Links = links };
    }

    private static Interactions Renumber(Interactions found, SearchBox free)
    {
        var groups = found.Components.Groups.Select(group => group.Select(free.IndexOf));
        var links = found.Links?.Select(
            link => new InteractingPair(free.IndexOf(link.First), free.IndexOf(link.Second), link.Strength));
        return new Interactions(Decomposition.Of(free.Dimension, groups), links?.ToArray());
    }
}
