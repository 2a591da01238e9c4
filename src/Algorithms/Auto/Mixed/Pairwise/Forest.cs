namespace LsgoActors.Algorithms.Auto.Mixed.Pairwise;

/// <summary>Exact minimization over a part of a graph that has no loop (Hamze and de Freitas 2004).</summary>
internal static class Forest
{
    /// <summary>A random set of vertices among which there is no loop, and to which none can be added.</summary>
    public static bool[] Draw(int[][] neighbours, RandomStream random)
    {
        int[] order = [.. Enumerable.Range(0, neighbours.Length)], parents = [.. order];
        random.Shuffle<int>(order);
        bool[] isMember = new bool[order.Length];
        HashSet<int> roots = [];
        foreach (int vertex in order)
        {
            roots.Clear();
            isMember[vertex] = neighbours[vertex].All(other => !isMember[other] || roots.Add(RootOf(other)));
            foreach (int other in neighbours[vertex])
            {
                if (isMember[vertex] && isMember[other]) parents[RootOf(other)] = vertex;
            }
        }
        return isMember;

        int RootOf(int vertex)
        {
            while (parents[vertex] != vertex) vertex = parents[vertex] = parents[parents[vertex]];
            return vertex;
        }
    }

    /// <summary>
    /// Gives the forest's sites their best choices, by dynamic programming. The other sites keep theirs.
    /// </summary>
    public static void Minimize(Site[] sites, bool[] isMember, int[] state)
    {
        var order = RootsFirst(sites, isMember);
        foreach (var (site, _) in order) state[site] = 0;

        // Links within the forest add nothing yet, because its sites all stay.
        double[][] costs = new double[sites.Length][];
        foreach (var (site, _) in order)
            costs[site] = [.. sites[site].Choices.Select((_, c) => sites[site].EnergyOf(c, state))];
        foreach (var (site, link) in Enumerable.Reverse(order))
        {
            if (link is null) continue;
            for (int c = 0; c < costs[link.Other].Length; c++) costs[link.Other][c] += Best(costs[site], link, c).Cost;
        }
        foreach (var (site, link) in order)
            state[site] = Best(costs[site], link, link is null ? 0 : state[link.Other]).Choice;
    }

    private static (int Choice, double Cost) Best(double[] costs, Link? toParent, int parentChoice)
    {
        (int Choice, double Cost) best = (0, costs[0]);
        for (int choice = 1; choice < costs.Length; choice++)
        {
            double cost = costs[choice] + (toParent?.Energies[choice, parentChoice] ?? 0);
            if (cost < best.Cost) best = (choice, cost);
        }
        return best;
    }

    private static List<(int Site, Link? ToParent)> RootsFirst(Site[] sites, bool[] isMember)
    {
        List<(int Site, Link? ToParent)> order = [];
        bool[] isWaiting = [.. isMember];
        for (int root = 0, next = 0; root < sites.Length; root++)
        {
            if (!isWaiting[root]) continue;
            isWaiting[root] = false;
            for (order.Add((root, null)); next < order.Count; next++)
            {
                int parent = order[next].Site;
                foreach (var (child, _) in sites[parent].Links)
                {
                    if (!isWaiting[child]) continue;
                    isWaiting[child] = false;
                    order.Add((child, sites[child].Links.First(link => link.Other == parent)));
                }
            }
        }
        return order;
    }
}
