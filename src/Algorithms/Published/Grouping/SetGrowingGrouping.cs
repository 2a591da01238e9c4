using LsgoActors.Algorithms.Interfaces;

namespace LsgoActors.Algorithms.Published.Grouping;

/// <summary>
/// What VGDA-D and HIDG share: a set starts from one free variable, and absorbs its partners until it has none.
/// </summary>
internal abstract class SetGrowingGrouping : IGrouping
{
    public GroupingResult Find(EvaluationGate gate, in RunState runState)
    {
        var probes = new SuffixProbes(gate);
        List<int> free = [.. Enumerable.Range(0, gate.Dimension)];
        List<List<int>> groups = [];
        while (free.Count > 0)
        {
            List<int> group = [free[0]];
            free.RemoveAt(0);
            while (free.Count > 0)
            {
                var partners = probes.IsSpent ? [.. free] : FindPartners(probes, group, free);
                if (partners.Count == 0) break;
                group.AddRange(partners);
                free.RemoveAll(partners.Contains);
            }
            groups.Add(group);
        }
        return GroupingResult.Of(gate.Dimension, groups);
    }

    protected abstract HashSet<int> FindPartners(SuffixProbes probes, List<int> group, List<int> free);
}
