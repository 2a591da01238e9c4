namespace LsgoActors.Shared;

/// <summary>Which variables interact. Groups have two or more members in rising order, and may overlap.</summary>
internal sealed record Decomposition(int[][] Groups, int[] Separable)
{
    /// <summary>Puts sets in canonical form. Variables that share a set with no other are separable.</summary>
    public static Decomposition Of(int dimension, IEnumerable<IEnumerable<int>> sets)
    {
        int[][] groups = sets
            .Select(set => set.Distinct().Order().ToArray())
            .Where(set => set.Length > 1)
            .OrderBy(set => set[0])
            .ToArray();
        var grouped = groups.SelectMany(group => group);
        int[] separable = [.. Enumerable.Range(0, dimension).Except(grouped)];
        return new Decomposition(groups, separable);
    }

    /// <summary>The connected components: groups that share a variable become one.</summary>
    public Decomposition Merged(int dimension)
    {
        var sets = new DisjointSets(dimension);
        foreach (int[] group in Groups)
            foreach (int variable in group) sets.Join(group[0], variable);
        return Of(dimension, sets.Sets());
    }

    public bool HasSameGroupsAs(Decomposition other) =>
        Groups.Length == other.Groups.Length
            && Groups.Zip(other.Groups).All(pair => pair.First.SequenceEqual(pair.Second));
}
