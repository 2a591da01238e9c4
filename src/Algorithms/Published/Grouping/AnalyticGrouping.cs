using LsgoActors.Algorithms.Auto.Methods;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>
/// The structure that a formula's mixed second derivatives show (Li et al. 2017). It costs no evaluations.
/// </summary>
internal sealed class AnalyticGrouping(GroupingSetup setup) : IGrouping
{
    /// <summary>In a sparse group, variables have no more links than this on average.</summary>
    private const int MostSparseLinks = 16;

    /// <summary>Puts off the analysis until it is needed, and numbers its variables as in the box.</summary>
    public static Func<CancellationToken, Interactions>? Of(Problem problem, SearchBox free) =>
        problem.Objective is IAnalyzable formula
            ? cancellation => Renumber(formula.Analyze(problem.Bounds, cancellation), free)
            : null;

    /// <summary>
    /// The groups, and windows along the links of each large one. Null if the links are unknown or a large group is
    /// dense: only probes tell how to cut that.
    /// </summary>
    public static GroupingResult? WithWindows(Interactions interactions, int dimension)
    {
        if (interactions.Links is not { } links) return null;
        int[][] neighbours = Interactions.Neighbours(dimension, links);
        int[][] large = [.. interactions.Components.Groups.Where(group => group.Length > MethodSelection.SmallGroup)];
        return large.Any(group => group.Sum(variable => neighbours[variable].Length) > MostSparseLinks * group.Length)
            ? null
            : new GroupingResult(interactions.Components, [.. large.SelectMany(group => Auto.Grouping.SubgroupSplitter.Windows(AlongLinks(group, neighbours)))]) { Links = links };
    }

    public GroupingResult Find(EvaluationGate gate, in RunState runState)
    {
        var analyze = setup.Analysis ?? throw new InvalidOperationException("The objective is not a formula.");
        var (components, links) = analyze(gate.Cancellation);
        return new GroupingResult(components, []) { Links = links };
    }

    private static Interactions Renumber(Interactions found, SearchBox free)
    {
        int Free(int variable) => Array.BinarySearch(free.Variables, variable);
        return new Interactions(
            Decomposition.Of(free.Dimension, found.Components.Groups.Select(group => group.Select(Free))),
            found.Links?.Select(link => new InteractingPair(Free(link.First), Free(link.Second), link.Strength)).ToArray());
    }

    /// <summary>
    /// The index order if that mostly follows the links, and else breadth first from a variable with the fewest.
    /// </summary>
    private static int[] AlongLinks(int[] group, int[][] neighbours)
    {
        if (2 * group.Zip(group.Skip(1)).Count(pair => neighbours[pair.First].Contains(pair.Second)) > group.Length) return group;
        List<int> order = [group.MinBy(variable => neighbours[variable].Length)];
        HashSet<int> seen = [order[0]];
        for (int i = 0; i < order.Count; i++) order.AddRange(neighbours[order[i]].Where(seen.Add));
        return [.. order];
    }
}
