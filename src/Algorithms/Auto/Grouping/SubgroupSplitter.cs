
namespace LsgoActors.Algorithms.Auto.Grouping;

/// <summary>Cuts a large group into overlapping subgroups that suit how its variables are linked.</summary>
internal sealed class SubgroupSplitter(EvaluationGate gate, ProbeSteps steps, RandomStream random)
{
    private const int Samples = 3;
    private const int MostSparseNeighbours = 8;
    private const int CliqueChecks = 3;

    /// <summary>Beyond this size there would be too many windows ever to get a turn.</summary>
    private const int LargestWindowed = 20_000;

    /// <summary>Beyond this size, ordering a dense group and scheduling the smallest windows take too long.</summary>
    private const int LargestReordered = 3000;

    private static readonly int[] WindowSizes = [2, 4, BlockSizes.LargestWindow];

    /// <summary>Half-overlapping runs of an order in which neighbours are closely related.</summary>
    public static IEnumerable<int[]> Windows(int[] order)
    {
        if (order.Length > LargestWindowed) yield break;
        foreach (int size in order.Length > LargestReordered ? WindowSizes[1..] : WindowSizes)
        {
            int stride = size / 2;
            for (int k = 0; k < (order.Length - 1) / stride; k++)
            {
                int start = Math.Min(k * stride, order.Length - size);
                yield return [.. order.Skip(start).Take(size).Order()];
            }
        }
    }

    /// <summary>
    /// A group that has grown keeps the cliques among its <paramref name="old"/> subgroups, as they were dear to find.
    /// </summary>
    public IEnumerable<int[]> Of(int[] group, int[][] old)
    {
        if (!old.All(BlockSizes.FitsWindow)) return Cliques(group, old) ?? [.. old];
        int most = 0;
        for (int sample = 0; sample < Samples; sample++)
        {
            int variable = group[random.Below(group.Length)];
            most = Math.Max(most, Neighbours(variable, group).Length);
        }
        if (gate.WasCut) return Windows(group);
        if (most > group.Length / 2) return Windows(DenseOrder(group));
        var cliques = most > MostSparseNeighbours ? Cliques(group, []) : null;
        return cliques ?? Windows(SparseOrder(group));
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
        int[] sampled = [.. sample.Select(k => group[k])];
        int[] successors = [.. sample.Select(k => group[k + 1])];
        bool[] areLinked = InteractionTest.OfPairs(gate, steps, sampled, successors);
        if (group.Length > LargestWindowed || 2 * areLinked.Count(linked => linked) > sample.Length) return group;
        int[] all = [.. Enumerable.Range(0, group.Length)];
        var probes = new PrefixProbes(gate, steps, [.. group.Select(variable => new[] { variable })]);
        return Along(InteractionTest.Partners(probes, all, firstOnly: false), group);
    }

    /// <summary>
    /// The index order, unless that separates variables that are alike and the budget allows finding them.
    /// </summary>
    private int[] DenseOrder(int[] group)
    {
        long cost = (long)InteractionOrder.MostLandmarks * group.Length;
        if (group.Length > LargestReordered || gate.Remaining <= 5 * cost) return group;
        var links = new InteractionOrder(group.Length, InteractionsWith, random).Links();
        return links is null ? group : Along(links, group);

        double[] InteractionsWith(int landmark)
        {
            int[] others = [.. group.Where(variable => variable != group[landmark])];
            var effects = InteractionTest.Effects(gate, steps, [.. others.Select(_ => group[landmark])], others);
            return [.. effects[..landmark].Select(Strength), 0, .. effects[landmark..].Select(Strength)];
        }

        static double Strength((ValuesAroundMove Alone, ValuesAroundMove After) pair) =>
            pair.After.Change - pair.Alone.Change;
    }

    /// <summary>The group in breadth-first order of some links between places in it.</summary>
    private static int[] Along(List<(int Unit, int Partner)> pairs, int[] group)
    {
        var all = Enumerable.Range(0, group.Length);
        var reversed = pairs.Select(pair => (Unit: pair.Partner, Partner: pair.Unit));
        var links = pairs.Concat(reversed).ToLookup(pair => pair.Unit, pair => pair.Partner);
        // The last variable that one pass reaches lies at an end, which is where the order should start.
        int end = BreadthFirst(links, all)[^1];
        return [.. BreadthFirst(links, all.Prepend(end)).Select(k => group[k])];
    }

    private static List<int> BreadthFirst(ILookup<int, int> links, IEnumerable<int> roots)
    {
        List<int> order = [];
        HashSet<int> seen = [];
        foreach (int root in roots.Where(seen.Add))
        {
            order.Add(root);
            for (int next = order.Count - 1; next < order.Count; next++)
                order.AddRange(links[order[next]].Where(seen.Add));
        }
        return order;
    }

    /// <summary>
    /// A variable that two cliques share neighbours both, so its neighbours are narrowed to those that a few of them
    /// have in common. Shared variables end up in both cliques. Null if the group is not made of cliques.
    /// </summary>
    private List<int[]>? Cliques(int[] group, int[][] known)
    {
        List<int[]> cliques = [.. known];
        HashSet<int> covered = [.. known.SelectMany(clique => clique)];
        int smallCliques = 0;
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
            if (clique.Length <= MostSparseNeighbours)
            {
                smallCliques++;
                if (smallCliques > Samples + (cliques.Count / 2)) return null;
            }
            covered.UnionWith(clique);
            int alike = cliques.FindIndex(other => ShouldMerge(other, clique));
            if (alike >= 0) cliques[alike] = [.. cliques[alike].Union(clique).Order()];
            else if (clique.Length > 1) cliques.Add([.. clique.Order()]);
        }
        return cliques;
    }

    private static bool ShouldMerge(int[] first, int[] second)
    {
        bool overlapMostly = first.Intersect(second).Count() > 0.5 * Math.Min(first.Length, second.Length);
        return overlapMostly && first.Union(second).Count() <= BlockSizes.SmallGroup;
    }
}
