namespace LsgoActors.Algorithms.Auto.Mixed.Pairwise;

/// <summary>
/// Which variables of a block get choices of their own, and which pairs of them interact. A dependent real interacts
/// only with one or two discrete variables: it gets no choices, but is tuned for each of theirs. The other reals of a
/// dense block stay where they are.
/// </summary>
internal sealed class SiteGraph
{
    private const int MostLeaders = 2;

    private readonly int[][]? _neighbours;

    /// <param name="space">The block's.</param>
    /// <param name="neighbours">Null if all variables may interact.</param>
    public SiteGraph(BlockSpace space, int[][]? neighbours)
    {
        if (neighbours is null && space.Dimension <= MostLeaders + 1)
            neighbours = [.. space.All.Select(j => space.All.Where(other => other != j).ToArray())];
        bool IsDependent(int j) =>
            space.IsReal(j) && neighbours?[j] is { Length: <= MostLeaders } leaders && !leaders.Any(space.IsReal);
        Dependents = [.. space.Reals.Where(IsDependent)];
        Variables = neighbours is null ? space.Discretes : [.. space.All.Except(Dependents)];
        DependentsOf = [.. space.All.Select(j => neighbours?[j].Where(IsDependent).ToArray() ?? [])];
        if (neighbours is null) return;
        _neighbours = [.. space.All.Select(_ => Array.Empty<int>())];
        foreach (int j in Variables)
        {
            // Two leaders of one dependent real interact through it.
            var fellowLeaders = DependentsOf[j].SelectMany(real => neighbours[real]);
            _neighbours[j] = [.. neighbours[j].Concat(fellowLeaders).Except([j, .. DependentsOf[j]])];
        }
    }

    /// <summary>Those that get choices.</summary>
    public int[] Variables { get; }

    public int[] Dependents { get; }

    /// <summary>For each variable of the block.</summary>
    public int[][] DependentsOf { get; }

    public bool IsDense => _neighbours is null;

    /// <summary>Among <see cref="Variables"/>. In a dense block the variable itself is listed too.</summary>
    public int[] NeighboursOf(int variable) => _neighbours?[variable] ?? Variables;

    /// <summary>All variables, or a random set of them without a loop; outwards from a random one.</summary>
    public IEnumerable<int> Walk(bool avoidsLoops, RandomStream random)
    {
        int[] starts = [.. Variables];
        random.Shuffle<int>(starts);
        if (_neighbours is null) return starts;
        bool[] isWaiting = avoidsLoops ? Forest.Draw(_neighbours, random) : [.. _neighbours.Select(_ => true)];
        List<int> order = [];
        foreach (int start in starts.Where(start => isWaiting[start]))
        {
            isWaiting[start] = false;
            order.Add(start);
            for (int next = order.Count - 1; next < order.Count; next++)
            {
                foreach (int other in _neighbours[order[next]].Where(other => isWaiting[other]))
                {
                    isWaiting[other] = false;
                    order.Add(other);
                }
            }
        }
        return order;
    }
}
