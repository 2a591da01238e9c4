using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Auto.Grouping;

/// <summary>Cuts the large groups of a formula into windows along the links that its derivatives show.</summary>
internal static class FormulaWindows
{
    /// <summary>In a sparse group, variables have no more links than this on average.</summary>
    private const int MostSparseLinks = 16;

    /// <summary>
    /// The groups with their windows. Null if the links are unknown or a large group is dense: only probes tell how to
    /// cut that.
    /// </summary>
    public static GroupingResult? Of(Interactions interactions, int dimension)
    {
        if (interactions.Links is not { } links) return null;
        int[][] neighbours = Interactions.Neighbours(dimension, links);
        int[][] large = [.. interactions.Components.Groups.Where(BlockSizes.IsLarge)];
        if (large.Any(group => IsDense(group, neighbours))) return null;
        var windows = large.SelectMany(group => SubgroupSplitter.Windows(AlongLinks(group, neighbours)));
        return new GroupingResult(interactions.Components, [.. windows]) { Links = links };
    }

    private static bool IsDense(int[] group, int[][] neighbours) =>
        group.Sum(variable => neighbours[variable].Length) > MostSparseLinks * group.Length;

    /// <summary>
    /// The index order if that mostly follows the links, and else breadth first from a variable with the fewest.
    /// </summary>
    private static int[] AlongLinks(int[] group, int[][] neighbours)
    {
        int linkedInOrder = group.Zip(group.Skip(1)).Count(pair => neighbours[pair.First].Contains(pair.Second));
        if (2 * linkedInOrder > group.Length) return group;
        List<int> order = [group.MinBy(variable => neighbours[variable].Length)];
        HashSet<int> seen = [order[0]];
        for (int i = 0; i < order.Count; i++) order.AddRange(neighbours[order[i]].Where(seen.Add));
        return [.. order];
    }
}
