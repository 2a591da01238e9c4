using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Auto.Pricing.Structure;

/// <summary>Which variables interact. Of a dense group it knows only enough edges to connect it.</summary>
internal sealed class InteractionGraph(int count) : IStateful
{
    /// <summary>
    /// A variable with more neighbours suggests a dense group, whose edges are not worth their price.
    /// </summary>
    public const int SparseDegree = 8;

    private readonly List<int>[] _neighbours = [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
    private readonly DisjointSets _groups = new(count);

    /// <summary>Valid for the least variable of each group.</summary>
    private readonly bool[] _isDense = new bool[count];

    /// <summary>The least variable of the group.</summary>
    public int GroupOf(int variable) => _groups.Find(variable);

    public bool IsInDenseGroup(int variable) => _isDense[GroupOf(variable)];

    public IReadOnlyList<int> NeighboursOf(int variable) => _neighbours[variable];

    public int[][] Groups() => [.. _groups.Sets().Select(group => group.ToArray())];

    public void MarkDense(int variable) => _isDense[GroupOf(variable)] = true;

    public void AddEdge(int first, int second)
    {
        int place = _neighbours[first].BinarySearch(second);
        if (place >= 0) return;
        _neighbours[first].Insert(~place, second);
        _neighbours[second].Insert(~_neighbours[second].BinarySearch(first), first);
        bool isDense = IsInDenseGroup(first) || IsInDenseGroup(second);
        _groups.Join(first, second);
        if (isDense) MarkDense(first);
    }

    /// <summary>Makes all these variables interact with each other.</summary>
    public void AddClique(IReadOnlyList<int> variables)
    {
        bool isLarge = variables.Count > SparseDegree + 1;
        for (int i = 1; i < variables.Count; i++)
        {
            for (int j = isLarge ? i - 1 : 0; j < i; j++) AddEdge(variables[j], variables[i]);
        }
        if (isLarge) MarkDense(variables[0]);
    }

    /// <summary>The edges within a group, by places in it; null if it is dense.</summary>
    public int[][]? Within(int[] group) => IsInDenseGroup(group[0])
        ? null
        : [.. group.Select(member => _neighbours[member].Select(other => Array.BinarySearch(group, other)).ToArray())];

    /// <summary>
    /// Deals variables at random to the sides 1 and 2, with no edge between them. Side 0 holds the rest.
    /// </summary>
    public int[] RandomSides(RandomStream random)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        random.Shuffle<int>(order);
        int[] sides = new int[count], sidesOfDenseGroups = new int[count];
        int firstSide = 0;
        foreach (int variable in order)
        {
            bool isDense = IsInDenseGroup(variable);
            int taken = isDense
                ? sidesOfDenseGroups[GroupOf(variable)]
                : _neighbours[variable].Aggregate(0, (union, other) => union | sides[other]);
            // The first two free choices differ, so that neither side stays empty.
            if (taken == 0) taken = firstSide < 2 ? ++firstSide : 1 + random.Below(2);
            sides[variable] = taken == 3 ? 0 : taken;
            if (isDense) sidesOfDenseGroups[GroupOf(variable)] = taken;
        }
        return sides;
    }

    public void Transfer(StateStream state)
    {
        state.Fixed<bool>(_isDense);
        for (int variable = 0; variable < count; variable++)
        {
            state.List(_neighbours[variable]);
            if (state.IsReading) _neighbours[variable].ForEach(other => _groups.Join(variable, other));
        }
    }
}
