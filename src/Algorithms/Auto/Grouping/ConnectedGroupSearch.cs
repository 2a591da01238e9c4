using LsgoActors.Shared;

namespace LsgoActors.Algorithms.Auto.Grouping;

/// <summary>
/// Joins variables into connected groups as in Borůvka's method: every group looks for one partner, all at the same
/// time, until none finds any. That takes a few dozen wide batches where growing one group at a time takes thousands.
/// </summary>
internal static class ConnectedGroupSearch
{
    private const int NeighbourSamples = 24;

    /// <summary>Adds what the probes show to <paramref name="sets"/>. False if the allowance ran out first.</summary>
    public static bool Join(EvaluationGate gate, ProbeSteps steps, DisjointSets sets, RandomStream random)
    {
        JoinIndexNeighbours(gate, steps, sets, random);
        int[][] units = [.. sets.Sets().Select(set => set.ToArray())];
        while (units.Length > 1 && !gate.WasCut)
        {
            var probes = new PrefixProbes(gate, steps, units);
            var pairs = InteractionTest.Partners(probes, [.. Enumerable.Range(0, units.Length)], firstOnly: true);
            foreach (var (unit, partner) in pairs) sets.Join(units[unit][0], units[partner][0]);
            var grown = pairs.Select(pair => sets.Find(units[pair.Unit][0])).ToHashSet();
            var unitsByGroup = units.GroupBy(unit => sets.Find(unit[0])).Where(group => grown.Contains(group.Key));
            units = [.. unitsByGroup.Select(group => group.SelectMany(unit => unit).ToArray())];
        }
        return !gate.WasCut;
    }

    /// <summary>
    /// Most models number related variables consecutively. If a sample says so, one probe for each variable finds most
    /// links.
    /// </summary>
    private static void JoinIndexNeighbours(
        EvaluationGate gate, ProbeSteps steps, DisjointSets sets, RandomStream random)
    {
        int[] gaps = [.. Enumerable.Range(1, gate.Dimension - 1).Where(i => sets.Find(i) != sets.Find(i - 1))];
        random.Shuffle<int>(gaps);
        int sampled = Math.Min(NeighbourSamples, gaps.Length);
        int linkedInSample = Link(gaps[..sampled]);
        if (4 * linkedInSample > sampled) Link(gaps[sampled..]);

        int Link(int[] variables)
        {
            bool[] interacts = InteractionTest.OfPairs(gate, steps, variables, [.. variables.Select(i => i - 1)]);
            foreach (int i in variables.Where((_, k) => interacts[k])) sets.Join(i, i - 1);
            return interacts.Count(linked => linked);
        }
    }
}
