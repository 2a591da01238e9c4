using LsgoActors.Algorithms.Catalog;
using LsgoActors.Algorithms.Interfaces;
using LsgoActors.Algorithms.Published.Grouping;
using LsgoActors.Shared;
using LsgoActors.Shared.Runs;

namespace LsgoActors.Algorithms.Rounds;

/// <summary>Gathers what a grouping may know of a problem, in the numbering of the free variables.</summary>
internal static class GroupingSetups
{
    public static GroupingSetup For(Problem problem, RunSettings settings, SearchBox free) =>
        new(free, new ParameterValues(settings.Parameters), settings.Seed, GivenGroups(problem, settings, free))
        {
            Analysis = AnalyticGrouping.Of(problem, free),
            ReportsLinks = settings.GroupOnly,
        };

    private static Decomposition? GivenGroups(Problem problem, RunSettings settings, SearchBox free)
    {
        bool mayReadTrueStructure = settings.Grouping == PartCatalog.IdealGrouping;
        var groups = problem.Groups ?? (mayReadTrueStructure ? problem.TrueStructure?.Groups : null);
        if (groups is null) return null;
        var withoutPinned = groups.Select(group => group.Select(free.IndexOf).Where(index => index >= 0));
        return Decomposition.Of(free.Dimension, withoutPinned);
    }
}
