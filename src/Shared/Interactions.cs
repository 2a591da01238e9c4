namespace LsgoActors.Shared;

/// <summary>
/// Two variables that interact, the lower first, and the size of their mixed second derivative; NaN if it has none.
/// </summary>
internal readonly record struct InteractingPair(int First, int Second, double Strength);

/// <summary>What an objective's own definition says of its structure.</summary>
/// <param name="Components">The connected groups. Variables that interact are never apart.</param>
/// <param name="Links">
/// Every pair that interacts. Null if they are too many to work out; terms that cancel may then have joined groups.
/// </param>
internal sealed record Interactions(Decomposition Components, InteractingPair[]? Links)
{
    public static Interactions Of(int dimension, InteractingPair[] links)
    {
        var sets = new DisjointSets(dimension);
        foreach (var link in links) sets.Join(link.First, link.Second);
        return new Interactions(Decomposition.Of(dimension, sets.Sets()), links);
    }

    /// <summary>For each variable, those that it is linked to.</summary>
    public static int[][] Neighbours(int dimension, InteractingPair[] links)
    {
        int[] degrees = new int[dimension];
        foreach (var (first, second, _) in links)
        {
            degrees[first]++;
            degrees[second]++;
        }
        int[][] neighbours = [.. degrees.Select(degree => new int[degree])];
        int[] filled = new int[dimension];
        foreach (var (first, second, _) in links)
        {
            neighbours[first][filled[first]++] = second;
            neighbours[second][filled[second]++] = first;
        }
        return neighbours;
    }

    /// <summary>
    /// The variables that interact with two others which do not interact themselves (Li et al. 2017, Theorem 3).
    /// </summary>
    public static int[] Overlapping(int dimension, InteractingPair[] links)
    {
        int[][] neighbours = Neighbours(dimension, links);
        bool[] isInOneClique = new bool[dimension];
        int[] markedBy = [.. Enumerable.Repeat(-1, dimension)];
        for (int variable = 0; variable < dimension; variable++)
        {
            int[] own = neighbours[variable];
            if (isInOneClique[variable] || own.Any(other => neighbours[other].Length < own.Length)) continue;
            foreach (int other in own) markedBy[other] = variable;
            int SharedNeighbours(int other) => neighbours[other].Count(third => markedBy[third] == variable);
            if (own.Any(other => SharedNeighbours(other) < own.Length - 1)) continue;
            isInOneClique[variable] = true;
            // A neighbour with as many links has the same ones, which spares a dense group the cubic work.
            foreach (int twin in own.Where(other => neighbours[other].Length == own.Length)) isInOneClique[twin] = true;
        }
        return [.. Enumerable.Range(0, dimension).Where(variable => !isInOneClique[variable])];
    }
}

/// <summary>An objective whose structure can be read off its definition, with no evaluation.</summary>
internal interface IAnalyzable
{
    /// <summary>Within these bounds. A pinned variable is a constant, and interacts with nothing.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    Interactions Analyze(Bounds bounds, CancellationToken cancellation);
}
