namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>
/// Historical interdependency based differential grouping (Chen et al. 2018). A set grows by bisection of the free
/// variables. It is only ever tested against suffixes of them: a range's interdependency is the difference of two
/// measured suffixes (the paper's connection vector), so each split costs one test and errors do not accumulate.
/// </summary>
/// <remarks>
/// The paper walks the tree depth first. Level by level makes the same tests, and makes them in batches.
/// </remarks>
internal sealed class HidgGrouping : SetGrowingGrouping
{
    protected override HashSet<int> FindPartners(SuffixProbes probes, List<int> group, List<int> free)
    {
        HashSet<int> partners = [];
        var (whole, empty) = probes.Begin(group, free);
        List<(Suffix From, Suffix To)> ranges = [(whole, empty)];
        while (ranges.Count > 0)
        {
            ranges.RemoveAll(range => probes.AreSeparable(range.From, range.To));
            partners.UnionWith(ranges.Where(IsOneVariable).Select(range => free[range.From.Start]));
            ranges.RemoveAll(IsOneVariable);
            var middles = probes.Measure([.. ranges.Select(range => (range.From.Start + range.To.Start) / 2)]);
            ranges = [.. ranges.SelectMany((range, i) => Halves(range, middles[i]))];
        }
        return partners;
    }

    private static (Suffix, Suffix)[] Halves((Suffix From, Suffix To) range, Suffix middle) =>
        [(range.From, middle), (middle, range.To)];

    private static bool IsOneVariable((Suffix From, Suffix To) range) => range.To.Start - range.From.Start == 1;
}
