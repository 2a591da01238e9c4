namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>
/// VGDA-D (Ren et al. 2017) as Chen et al. (2018) describe it: bisection in which both halves are tested afresh. The
/// probes and the threshold are those of <see cref="HidgGrouping"/>.
/// </summary>
internal sealed class VgdaGrouping : SetGrowingGrouping
{
    protected override HashSet<int> FindPartners(SuffixProbes probes, List<int> group, List<int> free)
    {
        HashSet<int> partners = [];
        (int Start, int End)[] ranges = [(0, free.Count)];
        while (ranges.Length > 0)
        {
            bool[] areSeparable = probes.TestEach(group, free, ranges);
            ranges = [.. ranges.Where((_, i) => !areSeparable[i])];
            partners.UnionWith(ranges.Where(range => range.End - range.Start == 1).Select(range => free[range.Start]));
            ranges = [.. ranges.Where(range => range.End - range.Start > 1).SelectMany(Halves)];
        }
        return partners;
    }

    private static (int, int)[] Halves((int Start, int End) range)
    {
        int middle = (range.Start + range.End) / 2;
        return [(range.Start, middle), (middle, range.End)];
    }
}
