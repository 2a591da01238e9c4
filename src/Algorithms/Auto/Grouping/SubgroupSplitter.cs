using LsgoActors.Algorithms.Auto.Methods;

namespace LsgoActors.Algorithms.Auto.Grouping;

/// <summary>Cuts a large group into overlapping parts that suit how its variables are linked.</summary>
internal sealed class SubgroupSplitter(EvaluationGate gate, ProbeSteps steps, RandomStream random)
{
    private const int Samples = 3;
    private const int MostSparseNeighbours = 8;
    private const int CliqueChecks = 3;

    /// <summary>Beyond this size there would be too many windows ever to get a turn.</summary>
    private const int LargestWindowed = 20_000;

    /// <summary>Beyond this size, ordering a dense group and scheduling the smallest windows take too long.</summary>
    private const int LargestReordered = 3000;

    private static readonly int[] WindowSizes = [2, 4, MethodSelection.LargestWindow];

    /// <summary>Half-overlapping runs of an order in which neighbours are closely related.</summary>
    public static IEnumerable<int[]> Windows(int[] order) =>
        order.Length > LargestWindowed
            ? []
            : WindowSizes.Skip(order.Length > LargestReordered ? 1 : 0).SelectMany(size => Enumerable.Range(0, (order.Length - 1) / (size / 2))
                .Select(k => order.Skip(Math.Min(k * size / 2, order.Length - size)).Take(size).Order().ToArray()));

    /// <summary>
    /// A group that has grown keeps the blocks among its <paramref name="old"/> parts, as they were dear to find.
    /// </summary>
    public IEnumerable<int[]> Of(int[] group, int[][] old)
    {
        if (old.Any(part => part.Length > MethodSelection.LargestWindow)) return Cliques(group, old) ?? [.. old];
        int[][] neighbourhoods = [.. Enumerable.Range(0, Samples).Select(_ => Neighbours(group[random.Below(group.Length)], group))];
        int most = neighbourhoods.Max(neighbours => neighbours.Length);
        if (gate.WasCut) return Windows(group);
        if (most > group.Length / 2) return Windows(DenseOrder(group));
        return most > MostSparseNeighbours && Cliques(group, []) is { } cliques ? cliques : Windows(SparseOrder(group));
    }

    private int[] Neighbours(int variable, int[] among)
    {
        int[] others = [.. among.Where(other => other != variable)];
        bool[] interacts = InteractionTest.OfPairs(gate, steps, [.. others.Select(_ => variable)], others);
        return [.. others.Where((_, k) => interacts[k])];
    }

    /// <summary>The index order if that follows the links, and else a breadth-first order of the links.</summary>
    private int[] SparseOrder(int[] group)
    {
        int[] sample = [.. Enumerable.Range(0, 16).Select(_ => random.Below(group.Length - 1))];
        bool[] areLinked = InteractionTest.OfPairs(gate, steps, [.. sample.Select(k => group[k])], [.. sample.Select(k => group[k + 1])]);
        if (group.Length > LargestWindowed || 2 * areLinked.Count(linked => linked) > sample.Length) return group;
        int[] all = [.. Enumerable.Range(0, group.Length)];
        var pairs = InteractionTest.Partners(new PrefixProbes(gate, steps, [.. group.Select(variable => new[] { variable })]), all, firstOnly: false);
        return Along(pairs, group);
    }

    /// <summary>
    /// The index order, unless that parts variables that are alike and the budget allows finding them.
    /// </summary>
    private int[] DenseOrder(int[] group)
    {
        bool isAffordable = group.Length <= LargestReordered && gate.Remaining > 5L * InteractionOrder.MostLandmarks * group.Length;
        return isAffordable && new InteractionOrder(group.Length, InteractionsWith, random).Links() is { } links ? Along(links, group) : group;

        double[] InteractionsWith(int landmark)
        {
            int[] others = [.. group.Where(variable => variable != group[landmark])];
            var effects = InteractionTest.Effects(gate, steps, [.. others.Select(_ => group[landmark])], others);
            return [.. effects[..landmark].Select(Strength), 0, .. effects[landmark..].Select(Strength)];
        }

        static double Strength((MoveEffect Alone, MoveEffect After) pair) => pair.After.Change - pair.Alone.Change;
    }

    /// <summary>The group in breadth-first order of some links between places in it.</summary>
    private static int[] Along(List<(int Unit, int Partner)> pairs, int[] group)
    {
        var all = Enumerable.Range(0, group.Length);
        var links = pairs.Concat(pairs.Select(pair => (Unit: pair.Partner, Partner: pair.Unit))).ToLookup(pair => pair.Unit, pair => pair.Partner);
        // The last variable that one pass reaches lies at an end, which is where the order should start.
        return [.. BreadthFirst(links, all.Prepend(BreadthFirst(links, all)[^1])).Select(k => group[k])];
    }

    private static List<int> BreadthFirst(ILookup<int, int> links, IEnumerable<int> roots)
    {
        List<int> order = [];
        HashSet<int> seen = [];
        foreach (int root in roots.Where(seen.Add))
        {
            order.Add(root);
            for (int next = order.Count - 1; next < order.Count; next++) order.AddRange(links[order[next]].Where(seen.Add));
        }
        return order;
    }

    /// <summary>
    /// A variable that two blocks share neighbours both, so its neighbours are narrowed to those that a few of them
    /// have in common. Shared variables end up in both blocks. Null if the group is not made of blocks.
    /// </summary>
    private List<int[]>? Cliques(int[] group, int[][] known)
    {
        List<int[]> cliques = [.. known];
        HashSet<int> covered = [.. known.SelectMany(clique => clique)];
        int slivers = 0;
        foreach (int variable in group.Where(variable => !covered.Contains(variable)))
        {
            int[] clique = [variable, .. Neighbours(variable, group)];
            for (int check = 0; check < CliqueChecks && clique.Length > 2; check++)
            {
                int[] fresh = [.. clique.Where(member => member != variable && !covered.Contains(member))];
                if (fresh.Length == 0) break;
                int member = fresh[random.Below(fresh.Length)];
                clique = [member, .. Neighbours(member, clique)];
            }
            if (gate.WasCut) break;
            if (clique.Length <= MostSparseNeighbours && ++slivers > Samples + (cliques.Count / 2)) return null;
            covered.UnionWith(clique);
            int alike = cliques.FindIndex(other => other.Intersect(clique).Count() > 0.5 * Math.Min(other.Length, clique.Length) && other.Union(clique).Count() <= MethodSelection.SmallGroup);
            if (alike >= 0) cliques[alike] = [.. cliques[alike].Union(clique).Order()];
            else if (clique.Length > 1) cliques.Add([.. clique.Order()]);
        }
        return cliques;
    }
}
